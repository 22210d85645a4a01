import type { Arena } from "../linalg/arena.js";
import type { Hessian, SparseForm } from "./hessian.js";

/** The entries of a Hessian that offers only products. */
export class DenseCopy {
  private readonly form: SparseForm;
  private readonly unit: Float64Array;
  private readonly column: Float64Array;

  constructor(size: number, arena: Arena) {
    const count = (size * (size - 1)) / 2;
    const [rows, cols] = [arena.ints(count), arena.ints(count)];
    for (let j = 0, e = 0; j < size; j++) {
      for (let i = j + 1; i < size; i++, e++) [rows[e], cols[e]] = [i, j];
    }
    this.form = {
      diagonal: arena.floats(size),
      rows,
      cols,
      values: arena.floats(count),
      lowRank: undefined,
    };
    this.unit = arena.floats(size);
    this.column = arena.floats(size);
  }

  of(hessian: Hessian): SparseForm {
    const { form, unit, column } = this;
    for (let j = 0, e = 0; j < unit.length; j++) {
      unit[j] = 1;
      hessian.multiply(unit, column);
      unit[j] = 0;
      form.diagonal[j] = column[j];
      for (let i = j + 1; i < unit.length; i++) form.values[e++] = column[i];
    }
    return form;
  }
}
