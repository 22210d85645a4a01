import type { Work } from "../core/events.js";
import type { Exit, Origin, Solution } from "../core/method.js";
import type { Host } from "../core/notes.js";
import type { StandardForm } from "../core/standard-form.js";
import { Evaluator } from "../evaluation/evaluator.js";
import type { Arena } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";
import type { Basis } from "../qp/basis/basis.js";
import { QpSolver } from "../qp/solver.js";
import { Iterate } from "../termination/iterate.js";
import { Termination } from "../termination/termination.js";
import { type Entrance, FirstPoint } from "./first-point.js";
import { LineSearch } from "./line-search.js";
import { MajorLog } from "./major-log.js";
import { ProgressMonitor } from "./progress-monitor.js";
import { Recovery, type Trouble } from "./recovery.js";
import { Restoration } from "./restoration.js";

/** A search that has to cut its step this short casts doubt on forward differences. */
const MISLEADING_STEP = 1e-3;

/** The parts from which every local method is put together, wired to one iterate. */
export class Parts {
  readonly iterate: Iterate;
  readonly evaluator: Evaluator;
  readonly qp: QpSolver;
  readonly search: LineSearch;
  readonly termination: Termination;
  readonly firstPoint: FirstPoint;
  readonly monitor = new ProgressMonitor();
  readonly log: MajorLog;
  readonly recovery: Recovery;
  private restorer: Restoration | undefined = undefined;
  private hasStarted = false;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    host: Host,
    private readonly arena: Arena,
    basis?: Basis,
  ) {
    const iterate = (this.iterate = new Iterate(form, options, arena));
    const evaluator = (this.evaluator = new Evaluator(form, options, host, arena));
    const qp = (this.qp = new QpSolver(basis ?? form, options, host, arena));
    this.search = new LineSearch(form, evaluator, options, arena);
    this.termination = new Termination(form, iterate, qp, evaluator, options, host, arena);
    this.firstPoint = new FirstPoint(form, qp, evaluator, options, host, arena);
    this.log = new MajorLog(qp, evaluator, host);
    this.recovery = new Recovery(form, this, arena);
  }

  get restoration(): Restoration {
    const { form, qp, search, options, arena } = this;
    return (this.restorer ??= new Restoration(form, qp, search, options, arena));
  }

  /**
   * Begins a run: finds the first point, and has the method `prepare` its own parts there. A run is
   * hot if an earlier one has settled the scales and taught the Hessian.
   */
  *start(
    origin: Origin,
    prepare: (isHot: boolean) => void,
    enter?: Entrance,
  ): Work<Exit | Trouble | undefined> {
    const { iterate, qp, log, hasStarted: isHot } = this;
    const { point } = iterate;
    iterate.restart();
    log.restart();
    qp.progress.restart();
    this.evaluator.restart();
    this.monitor.reset();
    this.restorer?.restart();
    const failure = yield* this.firstPoint.find(origin, point, isHot, enter);
    if (failure?.reason === "infeasible-linear")
      iterate.measures.adoptMultipliers(qp.set.multipliers);
    if (failure) return failure;

    iterate.moveTo(point);
    this.recovery.restart();
    this.search.restart(point);
    prepare(isHot);
    this.hasStarted = true;
    const doubt = this.termination.judgeStart(origin, isHot);
    if (doubt) yield log.line(iterate, point.objective, 0, "", 1);
    return doubt;
  }

  solution(): Solution {
    return this.iterate.solution(this.qp, this.evaluator.gradientError);
  }

  /**
   * Turns to central differences near a solution, or after a misleading direction. True if the
   * gradients have changed.
   */
  *refineGradients(): Work<boolean> {
    const { evaluator, termination, iterate } = this;
    const wasMisled = this.search.last.share < MISLEADING_STEP;
    if (!evaluator.isRough || !(wasMisled || termination.needsAccurateGradients)) return false;
    return yield* evaluator.sharpen(iterate.point);
  }
}
