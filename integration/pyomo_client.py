"""Solves one model through Pyomo, and prints what Pyomo learned as JSON.

The argument is a JSON object with the model's name, its sense and the solver's options.
"""

import json
import sys

import pyomo.environ as pyo
from pyomo.mpec import Complementarity, complements


def corner(model, sign, low=1.0, cap=2.0, total=10.0):
    """At the optimum x is at its lower bound, y at its upper, and the row holds z back."""
    model.x = pyo.Var(bounds=(low, 5), initialize=2)
    model.y = pyo.Var(bounds=(-5, cap), initialize=0)
    model.z = pyo.Var(initialize=1)
    model.budget = pyo.Constraint(expr=model.x + model.z**2 <= total)
    return sign * (model.x**2 + (model.y - 4) ** 2 - 6 * model.z)


def crossed_variable(model, sign):
    return corner(model, sign, low=6)


def crossed_row(model, sign):
    objective = corner(model, sign)
    model.least = pyo.Param(initialize=3, mutable=True)
    model.window = pyo.Constraint(expr=(model.least, model.x + model.y, 2))
    return objective


def infeasible(model, sign):
    return corner(model, sign, total=0)


def unbounded(model, sign):
    model.x = pyo.Var(bounds=(0, None))
    return -sign * model.x


def constant(model, sign):
    model.x = pyo.Var()
    model.row = pyo.Constraint(expr=2 * model.x == 3)
    return 0


def ordered_set(model, sign):
    model.share = pyo.Var([1, 2], bounds=(0, 1))
    model.only_one = pyo.SOSConstraint(var=model.share, sos=1)
    return -sign * pyo.summation(model.share)


def complementarity(model, sign):
    objective = corner(model, sign)
    model.either = Complementarity(expr=complements(model.z >= 0, model.y >= 0))
    pyo.TransformationFactory("mpec.nl").apply_to(model)
    return objective


def batches(model, sign):
    """The relaxation's optimum is x = y = 2.5."""
    model.x = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.y = pyo.Var(bounds=(0, None))
    model.disc = pyo.Constraint(expr=model.x**2 + model.y**2 <= 12.5)
    return -sign * (model.x + model.y)


def solve(name="corner", maximize=False, options=None, data=None):
    model = pyo.ConcreteModel()
    objective = globals()[name](model, -1 if maximize else 1, **(data or {}))
    model.goal = pyo.Objective(expr=objective, sense=pyo.maximize if maximize else pyo.minimize)
    suffixes = ["dual", "rc", "lower_bound_duals", "upper_bound_duals"]
    for suffix in suffixes:
        model.add_component(suffix, pyo.Suffix(direction=pyo.Suffix.IMPORT))

    solver = pyo.SolverFactory("asl:sqp")
    solver.options.update(options or {})
    results = solver.solve(model, load_solutions=False, symbolic_solver_labels=True)
    answer = {
        "version": solver.version(),
        "condition": str(results.solver.termination_condition),
        "code": results.solver.id,
        "message": results.solver.message,
    }
    if len(results.solution) > 0:
        model.solutions.load_from(results)
    if pyo.check_optimal_termination(results):
        answer["objective"] = pyo.value(model.goal)
        answer["values"] = {v.name: v.value for v in model.component_data_objects(pyo.Var)}
        for suffix in suffixes:
            answer[suffix] = {item.name: value for item, value in model.component(suffix).items()}
    return answer


print(json.dumps(solve(**json.loads(sys.argv[1]))))
