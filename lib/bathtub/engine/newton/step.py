"""One step: the objective at a point, the quadratic that it suggests, and that quadratic's best move."""

import math

from bathtub.engine.arrays import Array
from bathtub.engine.newton.jit import call_kernel, compiled
from bathtub.engine.newton.state import Record

LOST_PIVOT = 1e-12  # a pivot below this share of its diagonal entry is rounding
NEWTON_CURVATURE = 1000  # in tolerances: with less, a direction is too flat to trust Newton's step along it
BOWL_CURVATURE = 100  # in tolerances: with less, a minimum is too flat to be called an optimum
LAST_STEP = 1e-4  # in reaches: a longer step that gains nothing is along a ridge, and not into a minimum
DIAGONAL_ENOUGH = 1e-4  # an entry this small against both its eigenvalues is not worth a rotation
STIFF = 100  # a curvature, for each term, that makes a parameter's valley narrow
MOST_SWEEPS = 30  # of Jacobi's method, which needs about four


@compiled
def copy(p: int, source: Array, target: Array) -> None:
    for i in range(p):
        target[i] = source[i]


@compiled
def evaluate(problem: Record, point: Record, pinned: Array) -> bool:
    """Fill the point's sums, and say whether the objective is usable there."""
    p, sums, parts = problem.p, point.sums, problem.parts
    for k in range((p + 1) * (p + 2) // 2):
        sums[k] = 0.0
    theta, reach = point.theta.ctypes.data, point.reach.ctypes.data
    for k in range(problem.part_count):
        kernel, offset, stride, length = parts[3 * k], parts[3 * k + 1], parts[3 * k + 2], problem.lengths[k]
        if length > 0:
            call_kernel(kernel, theta, reach, problem.row + 8 * offset, stride, length, sums.ctypes.data)
    total, k = sums[0], 1 + p
    for i in range(p):
        for j in range(i + 1):
            if pinned[i] or pinned[j]:
                sums[k] = 0.0
            total += sums[k]
            k += 1
        if pinned[i]:
            sums[1 + i] = 0.0
        total += sums[1 + i]
    return math.isfinite(total)


@compiled
def set_reach(problem: Record, descent: Record, theta: Array, reach: Array) -> bool:
    """The distance from zero, but no less than the linear zone's width. False if theta is outside."""
    inside = True
    for i in range(problem.p):
        least, value = descent.least_reach[i], theta[i]
        if problem.linear[i] or (problem.floor[i] == 0 and least > value):
            value = least
        reach[i] = 1.0 if descent.pinned[i] and value == 0 else value
        inside = inside and reach[i] > 0
    return inside


@compiled
def is_stiff(problem: Record, descent: Record, i: int) -> bool:
    here = descent.here
    curvature = here.sums[problem.p + (i + 1) * (i + 2) // 2] * (descent.near.reach[i] / here.reach[i]) ** 2
    return curvature > STIFF * problem.size


@compiled
def fit_quadratic(problem: Record, descent: Record) -> None:
    """Choose the reaches here, turn the derivatives into those units, and hold what presses on a bound."""
    p, here, near, tolerance = problem.p, descent.here, descent.near, descent.tolerance
    theta, sums, gradient, hessian = here.theta, here.sums, near.gradient, near.hessian
    for i in range(p):
        if problem.linear[i]:
            descent.least_reach[i] = max(problem.typical[i], abs(theta[i] - descent.first_theta[i]))
        elif problem.floor[i] == 0:  # the linear zone is about one standard error wide
            error = here.reach[i] / math.sqrt(abs(sums[p + (i + 1) * (i + 2) // 2]) + sums[1 + i] ** 2)
            descent.least_reach[i] = min(problem.typical[i], error)
    set_reach(problem, descent, theta, near.reach)
    # A narrow valley along which a sum stays constant is straight, and the log scale would bend it.
    k, along_a_sum = 1 + p, True
    for i in range(p):
        along_a_sum = along_a_sum and (problem.additive[i] != 0 or not is_stiff(problem, descent, i))
    for i in range(p):
        change = near.reach[i] / here.reach[i]
        gradient[i] = sums[1 + i] * change
        for j in range(i + 1):
            hessian[i, j] = hessian[j, i] = sums[k] * change * (near.reach[j] / here.reach[j])
            k += 1
        near.straight[i] = problem.linear[i] or (along_a_sum and is_stiff(problem, descent, i))
        if not near.straight[i]:
            hessian[i, i] += gradient[i]  # the log scale's own curvature
        if abs(gradient[i]) < tolerance < -hessian[i, i]:  # on a bound, a crest must be left inwards
            gradient[i] = tolerance if theta[i] == problem.ceiling[i] else -tolerance
        bound = problem.floor[i] if gradient[i] > 0 else problem.ceiling[i]
        near.held[i] = descent.pinned[i] or theta[i] == bound


@compiled
def newton_step(p: int, near: Record, least: float) -> float:
    """Newton's step by elimination, and what it gains; NaN if some curvature is below `least`."""
    hessian, held, a, step = near.hessian, near.held, near.factors, near.step
    gain = 0.0
    for i in range(p):
        step[i] = 0.0 if held[i] else -near.gradient[i]
        for j in range(i + 1):
            entry = 1.0 * (i == j) if held[i] or held[j] else hessian[i, j]
            for k in range(j):
                entry -= a[k, i] * a[j, k]
            if j < i:
                a[j, i], a[i, j] = entry, entry * a[j, j]
                step[i] -= a[i, j] * step[j]
            elif entry > least + LOST_PIVOT * abs(hessian[i, i]) or held[i]:
                a[i, i] = 1 / entry
            else:
                return math.nan
        gain += step[i] * step[i] * a[i, i] / 2
    for i in range(p - 1, -1, -1):
        step[i] *= a[i, i]
        for j in range(i + 1, p):
            step[i] -= a[j, i] * step[j]
    return gain


@compiled
def diagonalise(p: int, near: Record) -> None:
    """Jacobi's method on the rows not held.

    Unlike LAPACK's routines it is quick for tiny matrices, and it keeps small eigenvalues accurate when the
    parameters' scales differ by many orders.
    """
    a, axes = near.factors, near.axes
    for i in range(p):
        for j in range(p):
            axes[i, j] = i == j
            a[i, j] = axes[i, j] if near.held[i] or near.held[j] else near.hessian[i, j]
    for _ in range(MOST_SWEEPS):
        done = True
        for i in range(p):
            for j in range(i):
                off, first, second = a[i, j], a[i, i], a[j, j]
                if abs(off) <= DIAGONAL_ENOUGH * min(abs(first), abs(second)):
                    continue
                done = False
                gap = (second - first) / (2 * off)
                tangent = math.copysign(1.0, gap) / (abs(gap) + math.sqrt(1 + gap * gap))
                cos = 1 / math.sqrt(1 + tangent * tangent)
                sin = tangent * cos
                a[i, i], a[j, j] = first - tangent * off, second + tangent * off
                a[i, j] = a[j, i] = 0.0
                for k in range(p):
                    u, v = axes[k, i], axes[k, j]
                    axes[k, i], axes[k, j] = cos * u - sin * v, sin * u + cos * v
                    if k != i and k != j:
                        u, v = a[k, i], a[k, j]
                        a[k, i] = a[i, k] = cos * u - sin * v
                        a[k, j] = a[j, k] = sin * u + cos * v
        if done:
            break


@compiled
def boxed_step(p: int, near: Record, radius: float) -> float:
    """The best step within `radius` along each eigenvector, and what it gains."""
    step, axes = near.step, near.axes
    gain = 0.0
    for i in range(p):
        step[i] = 0.0
    for k in range(p):
        if not near.held[k]:
            slope, curvature = 0.0, near.factors[k, k]
            for i in range(p):
                slope += axes[i, k] * near.gradient[i]
            length = -slope / curvature if abs(slope) < radius * curvature else -math.copysign(radius, slope)
            gain -= length * (slope + length * curvature / 2)
            for i in range(p):
                step[i] += length * axes[i, k]
    return gain


@compiled
def is_blocked(problem: Record, descent: Record, i: int) -> bool:
    """Whether the step would take a parameter through the bound that it is on."""
    step = descent.near.step[i]
    return step != 0 and descent.here.theta[i] == (problem.floor[i] if step < 0 else problem.ceiling[i])


@compiled
def survey(problem: Record, descent: Record) -> None:
    """Find what is left to gain nearby: by Newton's step if that is safe, and else by the eigenvectors."""
    p, near, tolerance = problem.p, descent.near, descent.tolerance
    near.to_gain = newton_step(p, near, NEWTON_CURVATURE * tolerance)
    squared, blocked = 0.0, False
    for i in range(p):
        squared += near.step[i] * near.step[i]
        blocked = blocked or is_blocked(problem, descent, i)
    on_ridge = near.to_gain < tolerance and squared > LAST_STEP**2
    near.is_newton = near.to_gain >= 0 and squared <= descent.radius**2 and not (blocked or on_ridge)
    near.is_bowl = True
    if not near.is_newton:
        diagonalise(p, near)
        near.to_gain = boxed_step(p, near, 1.0)
        for i in range(p):
            if not (near.factors[i, i] > BOWL_CURVATURE * tolerance and abs(near.step[i]) < LAST_STEP):
                near.is_bowl = False


@compiled
def choose_step(problem: Record, descent: Record) -> None:
    """After `survey`: the best step in the trust region that goes through no bound."""
    near = descent.near
    blocked = not near.is_newton
    while blocked:
        boxed_step(problem.p, near, descent.radius)
        blocked = False
        for i in range(problem.p):
            if is_blocked(problem, descent, i):
                near.held[i] = blocked = True
        if blocked:
            diagonalise(problem.p, near)


@compiled
def move(problem: Record, descent: Record, to: Array) -> float:
    """Take the step, or the share of it that ends on a closed bound, and return that share."""
    share, stopped, stop = 1.0, -1, 0.0
    for _ in range(2):  # the second pass moves every parameter by the share that the first has found
        for i in range(problem.p):
            theta, reach, step = descent.here.theta[i], descent.near.reach[i], descent.near.step[i]
            if descent.near.straight[i] or step == 0:
                free = theta + reach * share * step
            else:
                free = theta - reach + reach * math.exp(share * step)
            to[i] = bounded = min(max(free, problem.floor[i]), problem.ceiling[i]) if step else free
            if bounded != free:
                way = (bounded - theta) / reach
                share = (way if descent.near.straight[i] else math.log1p(way)) / step
                stopped, stop = i, bounded
        if stopped < 0:
            return share
    to[stopped] = stop
    return share
