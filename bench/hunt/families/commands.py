"""Sweeps of sampled potentials, and the commands other than sweep."""

from __future__ import annotations

import math

from hunt.cases import Case, Draw, Samples, Words, grid, listed, polar, rounded
from hunt.families.compact import exceptional_disk, polynomial_potential, ring_potential
from hunt.families.decaying import gaussian
from hunt.oracles.flow import SPACING
from hunt.potentials import Potential, Term, number


def sampled(draw: Draw, count: int, noise: float = 0, single: bool = False) -> Case:
    """The truth is that of the function which was sampled, without noise or rounding."""
    tol = draw.tolerance()
    strength = draw.strength(tol, 0.4)
    if draw.chance(0.4):
        q = polynomial_potential(draw, strength, 1, draw.sigma())
        return Case(q, tol, listed(draw.near(q, 12, 10)), samples=Samples(count, 1, noise, single))
    term = gaussian(draw, strength, centre=draw.choice((0, draw.point(0.1, 0.7))), mode=draw.choice((0, 0, 1)))
    extent = math.ceil(2 * (abs(term.centre) + term.reach(1e-16))) / 2
    q = Potential((term,), draw.choice((extent, extent, None)), draw.sigma())
    # Where noise or ringing fills the square, --radius auto has no radius to find.
    return Case(q, tol, listed(draw.near(q, 4, 10)), samples=Samples(count, extent, noise, single),
                may_refuse=q.radius is None and (noise > 0 or count < 100))


def sampled_fine(draw: Draw) -> Case:
    return sampled(draw, draw.integer(100, 180))


def sampled_coarse(draw: Draw) -> Case:
    return sampled(draw, draw.integer(17, 50))


def sampled_noisy(draw: Draw) -> Case:
    return sampled(draw, draw.integer(60, 130), noise=draw.size(1e-10, 1e-3))


def sampled_single(draw: Draw) -> Case:
    return sampled(draw, draw.integer(60, 130), single=True)


def sampled_jump(draw: Draw) -> Case:
    """The break is not declared, so the interpolant smears it."""
    q = ring_potential(draw, draw.size(0.05, 2), 1, draw.sigma(), [draw.size(0.2, 0.9)])
    return Case(q, draw.tolerance(), listed(draw.near(q, 12, 10)), samples=Samples(draw.integer(20, 130), 1, 0, False))


def sampled_wide(draw: Draw) -> Case:
    """Most of the square is empty."""
    q, extent = Potential((gaussian(draw, draw.size(0.05, 2)),), None, draw.sigma()), draw.integer(15, 50)
    samples = Samples(int(2 * extent / draw.size(0.2, 0.35)), extent, 0, False)
    return Case(q, draw.tolerance(), listed(draw.near(q, 6, 10)), samples=samples, may_refuse=True)


def solve(draw: Draw) -> Case:
    strength, rho = draw.size(0.2, 6), draw.width()
    q = draw.choice((polynomial_potential(draw, strength, rho, draw.sigma()),
                     ring_potential(draw, strength, rho, draw.sigma(), [draw.size(0.2 * rho, 0.9 * rho)]),
                     Potential((gaussian(draw, min(strength, 2), rounded(rho / 4)),))))
    z = [0, rho, *(draw.point(rho / 20, rho) for _ in range(7)), *(draw.point(rho, 100 * rho) for _ in range(3))]
    k = draw.point(0.05 / rho, 12 / rho)
    method = draw.choice(("auto", "auto", "iterative", "fundamental" if q.radius and abs(k) * rho < 3 else "auto"))
    return Case(q, draw.tolerance(), listed(z, "--z"), ("--method", method), "solve", k=k)


def nodes(draw: Draw, count: int) -> Words:
    """The origin and other points at which the split-step oracle has values."""
    z = [complex(draw.integer(-10, 10), draw.integer(-10, 10)) * SPACING for _ in range(count)]
    return listed([0, *z], "--z")


def round_trip(draw: Draw, q: Potential, table: Words, tol: float, time: float = 0, may_refuse: bool = False) -> Case:
    return Case(q, tol, nodes(draw, 7), command="invert", table=(*table, "--tol", number(rounded(tol / 300))),
                times=(time,), may_refuse=may_refuse)


def invert(draw: Draw) -> Case:
    """Tables from too coarse and too small to ample."""
    tol, kmax = draw.tolerance(9), draw.size(3, 9)
    strength = draw.strength(tol, 0.4, 1.2)
    if draw.chance(0.3):
        q = Potential((gaussian(draw, strength, centre=draw.point(0.1, 0.5), mode=draw.choice((0, 1))),))
        return round_trip(draw, q, polar(draw.integer(20, 40), draw.choice((8, 12, 16)), min(kmax, 5)), max(tol, 1e-5))
    q = Potential((gaussian(draw, strength),), None, draw.sigma())
    table = draw.choice((grid(draw.integer(25, 160), kmax), polar(draw.integer(20, 120), 8, kmax)))
    return round_trip(draw, q, table, tol, draw.choice((0, draw.size(0.02, 0.15))))


def invert_few_angles(draw: Draw) -> Case:
    """The table has too few angles for R, which then passes for a function with a lower mode."""
    angles = draw.choice((4, 6, 8))
    q = Potential((gaussian(draw, draw.size(0.05, 0.5), mode=draw.choice((1, -1)) * (angles + draw.integer(-2, 1))),))
    return round_trip(draw, q, polar(draw.integer(40, 60), angles, 7), draw.tolerance(4), may_refuse=True)


def invert_ripple(draw: Draw) -> Case:
    """A faint part of q scatters beyond the table, at whose edge R is negligible."""
    tol, height = draw.tolerance(4), draw.size(0.2, 1)
    ripple = Term("gauss", rounded(height * tol * draw.size(3, 30)), carrier=draw.point(9, 12))
    return round_trip(draw, Potential((Term("gauss", height), ripple)), polar(draw.integer(30, 45), 4, 5), tol,
                      may_refuse=True)


def evolve(draw: Draw) -> Case:
    tol = draw.tolerance(8)
    strength = draw.strength(tol, 0.5, 1.2)
    moving = tol > 1e-5 and draw.chance(0.5)
    term = gaussian(draw, strength, draw.size(0.9, 1.3), carrier=draw.point(0.1, 0.5) if moving else 0)
    return Case(Potential((term,), None, draw.sigma()), tol, nodes(draw, 5), command="evolve",
                times=(0, draw.size(0.02, 0.2)))


def jump_potential(draw: Draw, strength: float) -> Potential:
    return draw.choice((polynomial_potential(draw, strength, 1, draw.sigma()),
                        ring_potential(draw, strength, 1, draw.sigma(), [draw.size(0.3, 0.7)])))


def evolve_jump(draw: Draw) -> Case:
    z = listed([draw.point(0.05, 2) for _ in range(6)], "--z")
    return Case(jump_potential(draw, 1e-6), draw.tolerance(8), z, command="evolve", times=(draw.size(0.08, 0.6),),
                patience=3)


def invert_jump(draw: Draw) -> Case:
    """Some points are too near a jump for the table."""
    kmax = draw.integer(20, 60)
    z = listed([draw.point(0.2, 1.8) for _ in range(8)], "--z")
    return Case(jump_potential(draw, draw.size(0.05, 1.5)), draw.tolerance(4), z, command="invert",
                table=(*polar(3 * kmax, 48, kmax), "--tol", "1e-7"), times=(0,), patience=3)


def exceptional(draw: Draw) -> Case:
    q = exceptional_disk(draw, draw.choice((0, 1, 2, 2, 3)), 1)
    return Case(q, 1e-12, ("--kmax", "0.3"), command="exceptional", k=q.carriers[0])
