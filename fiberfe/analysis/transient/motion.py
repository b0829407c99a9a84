"""One run in time, from rest: a sudden loss, the steps, what gives way, and whether the structure stands."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fiberfe.analysis.discretised import DiscretisedModel
from fiberfe.analysis.linear.masses import masses_of
from fiberfe.analysis.results.limits import DEFAULT_PLASTIC_STRAIN
from fiberfe.analysis.results.transient import Collapse
from fiberfe.analysis.solvers.newton import Interrupted
from fiberfe.analysis.solvers.path import Stalled
from fiberfe.analysis.system.condition import Condition
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.residual import Residual
from fiberfe.analysis.transient.damage import Damage, Fall, are_loose
from fiberfe.analysis.transient.damping import Dashpots, Mode, lowest_mode
from fiberfe.analysis.transient.energy import NEGLIGIBLE, Balance
from fiberfe.analysis.transient.excitation import Excitation
from fiberfe.analysis.transient.inertia import Inertia
from fiberfe.analysis.transient.integrator import Integrator
from fiberfe.analysis.transient.record import Record
from fiberfe.analysis.transient.start import Rest
from fiberfe.analysis.transient.step_control import StepControl
from fiberfe.analysis.transient.sudden_loss import take_out
from fiberfe.model.cases import Case

PERIODS = 4
"""Of the lowest mode, for which a motion is followed beyond its excitation unless a duration is given."""
_SEEN_OUT = 10 * PERIODS
"""Periods after the end, within which even a tower that falling wires pull has turned back."""
_OVERSHOOT = 0.02
"""Of its strength. A step takes a part no further beyond it."""


@dataclass(frozen=True)
class Start:
    rest: Rest
    excitation: Excitation
    monitor: tuple[int, int]
    mode: Mode | None = None
    """In place of the lowest mode there."""
    fall: Fall | None = None
    """Where it is a mechanism from the start."""
    pulls: Callable[[], np.ndarray] | None = None
    """It reads the forces of built wires."""


class Motion:
    """Whatever happens in `follow`, the `record` has the steps so far."""

    def __init__(
        self, model: DiscretisedModel, name: str, case: Case, start: Start, should_stop: Callable[[], bool]
    ) -> None:
        self.model, self.start, self._name, self._case, self._should_stop = model, start, name, case, should_stop
        self._assembly, self._masses = model.assembly, masses_of(model.assembly.mesh, case)
        self._state, self._excitation = start.rest.run.state, start.excitation
        self.plastic_strain = (case.until and case.until.plastic_strain) or DEFAULT_PLASTIC_STRAIN
        self.mode = start.mode or (None if start.fall else self._lowest_mode())
        self.viscosity = self.mode.viscosity(case.damping) if self.mode else 0.0
        self.fall, self.trouble = start.fall, ""
        self.collapse: Collapse | None = None
        self.iterations, self.worsens = 0, False
        """Whether it goes clearly further after its duration, although it stands."""

    @property
    def severity(self) -> tuple[bool, bool, int, float]:
        """By which the worse of two runs is kept."""
        furthest = float(np.abs(self.record.extremes["strains"][:, : self._assembly.mesh.bar_count]).max(initial=0))
        return self.collapse is not None, bool(self.trouble), len(self.damage.losses), furthest

    def _lowest_mode(self) -> Mode | None:
        """Of what is left after the sudden loss, if that stands by itself."""
        assembly, state, excitation = self._assembly, self._state, self._excitation
        assembly.restore(state.material)
        take_out(self.model, self._name, with_bolts=False)
        if assembly.condition != state.material.condition and not self.model.remains.mechanism(assembly):
            loose = self._masses._replace(at_nodes=self._masses.at_nodes * ~are_loose(assembly, assembly.condition))
            if (mode := lowest_mode(self._residual(), state.at, excitation, loose)) is not None:
                return mode
        assembly.restore(state.material)
        return lowest_mode(self._residual(), state.at, excitation, self._masses)

    def _residual(self) -> Residual:
        assembly, condition, rest = self._assembly, self._assembly.condition, self.start.rest
        loads = (each.without(assembly.mesh, condition.lost_spans) for each in (rest.constant, rest.growing))
        return Residual(assembly, self.model.remains.idle(condition), *loads)

    def follow(self, duration: float, period: float, on_step: Callable[[int, float, float], None]) -> None:
        assembly, case, self._on_step, self._period = self._assembly, self._case, on_step, period
        assembly.restore(self._state.material)
        self._control = StepControl(self._excitation, duration, period, case.step / (1 + case.thorough))
        self._dashpots = Dashpots(assembly, self._masses, self.viscosity)
        self._renew()
        self._now = now = self._integrator.at_rest(self._state.at)
        self.damage = Damage(self.model, self._name, self.plastic_strain)
        self.record = Record(assembly, self.start.monitor, duration, case.frames, self.start.pulls)
        self._drift, self.balance = 0 * now.reactions, Balance.at_rest(assembly, now)
        self._observe()
        self._at_rest, self._reach, self._usage = self.record.moved, (0.0, 0.0), self.damage.breaks.usage()
        self._judge(self.fall)
        before = assembly.condition
        self.damage.breaks = take_out(self.model, self._name)
        if assembly.condition != before:
            self._changed(before)
        try:
            self._until(duration, lambda: False)
            if self.collapse is None and self._is_unsettled():
                self._see_it_out(duration)
        except (Stalled, Interrupted) as error:
            self.trouble = str(error) or "it was interrupted"
            self._integrator.residual.evaluate(self._now.at, self._now.factor)
            self._finish()
        self.iterations += self._integrator.iterations
        assembly.dashpots = assembly.dashpots[:0]

    def _until(self, last: float, has_ended: Callable[[], bool]) -> None:
        """A collapse ends it, unless the steel is sound: then the swing of a mechanism is followed on."""
        while self._now.time < last and not has_ended() and not (self.collapse and self.damage.is_damaged):
            self._step(last)
        self._finish()

    def _finish(self) -> None:
        self.record.keep_last()
        self.section_forces = self.record.recorder.section_forces(self._now.at, self._loads())

    def _is_on_its_way(self) -> bool:
        """Whether it is further from its start than ever."""
        return self._reach[0] > self._reach[1] and self.balance.kinetic > NEGLIGIBLE**0.5 * self.balance.energy

    def _is_unsettled(self) -> bool:
        return self._is_on_its_way() or self.damage.last_grew > self._now.time - self._period

    def _see_it_out(self, duration: float) -> None:
        """Go on under the loads that it has at the end until it settles. That is kept only if it collapses."""
        kept = self.record.copy(), self.section_forces, self.balance, len(self.damage.losses)
        self._integrator.excitation = self._excitation = replace(self._excitation, end=duration)
        self._control.restart()
        at_the_end, reach = self._integrator.kinetic_energy(self._now), max(self._reach)
        self._until(duration + max(duration, _SEEN_OUT * self._period), lambda: not self._is_unsettled())
        if self._is_on_its_way() and self._integrator.kinetic_energy(self._now) >= at_the_end:
            self._judge(Fall("displacement", "it moves away without slowing down"))
        if self.collapse is None:
            self.record, self.section_forces, self.balance, losses = kept
            self.worsens = max(self._reach) > (1 + _OVERSHOOT) * reach or len(self.damage.losses) > losses
            del self.damage.losses[losses:]

    def _step(self, last: float) -> None:
        control, now, assembly = self._control, self._now, self._assembly
        while True:
            end, scale = control.end(now.time, last), self.balance.scale
            length, drift = end - now.time, self._drift * (not control.is_fresh)
            if (found := self._integrator.step(now, end, drift, NEGLIGIBLE * scale, control.insists)) is None:
                control.shorten(length)
                continue
            new, curvature = found
            kinetic, usage = self._integrator.kinetic_energy(new), self.damage.breaks.usage()
            if usage.max(initial=0) > 1 + _OVERSHOOT and not control.insists:
                worst = np.argmax(usage)
                control.shorten(length, (1 + _OVERSHOOT / 2 - self._usage[worst]) / (usage[worst] - self._usage[worst]))
            elif control.is_accurate(length, curvature, max(scale, kinetic), self.balance.error):
                break
        self._drift = (new.at.displacements - now.at.displacements) / length * (not control.is_fresh)
        self._integrator.commit()
        self._now, self._usage = new, usage
        self._observe(kinetic)
        control.taken(now.time, end)
        moved = self.record.moved - self._at_rest
        self._reach = self.damage.reach(moved), max(self._reach)
        while (after := self.damage.next_loss(end, new.factor, self._usage, self.record)) is not None:
            self.record.keep_last()
            before = assembly.condition
            assembly.change(self.model.remains.completed(after))
            self._changed(before)
            self._integrator.residual.evaluate(new.at, new.factor)
            self._usage = self.damage.breaks.usage()
        self._judge(self.damage.has_gone_far(moved))
        self._on_step(self.record.steps, end, new.factor)

    def _renew(self) -> None:
        """For the assembly's present condition."""
        self._dashpots.renew()
        inertia, self._loads_at = Inertia(self._assembly, self._masses), (np.nan, self._state.loads)
        self._integrator = Integrator(self._residual(), inertia, self._dashpots, self._excitation, self._should_stop)

    def _changed(self, before: Condition) -> None:
        """What is lost takes its kinetic energy with it."""
        lost = self.balance.lost + self._integrator.kinetic_energy(self._now)
        self.iterations += self._integrator.iterations
        self._renew()
        self.balance = replace(self.balance, lost=lost - self._integrator.kinetic_energy(self._now))
        self._control.restart()
        residual = self._integrator.residual
        self._judge(self.damage.after_a_change(before, self._masses.at_nodes, residual.constant, residual.growing))

    def _loads(self) -> Loads:
        if self._loads_at[0] != self._now.factor:
            self._loads_at = self._now.factor, self._integrator.residual.loads(self._now.factor)
        return self._loads_at[1]

    def _observe(self, kinetic: float = 0.0) -> None:
        self.balance, energies = self.balance.after(self._now, kinetic)
        self.record.observe(self._now, self._loads(), energies)

    def _judge(self, fall: Fall | None) -> None:
        """The first sign of a collapse stands. It names the first part that gave way, or else the most strained."""
        if fall is None or self.collapse is not None:
            return
        self.fall, member, mode = fall, None, fall.words
        if self.damage.losses:
            member, mode = self.damage.losses[0].member, self.damage.losses[0].mode
        elif (element := self.damage.most_strained()) is not None:
            member, mode = self._assembly.mesh.member_name(element), self.damage.mode_of(element, self.record)[1]
        self.collapse = Collapse(self._now.time, member, mode, fall.words)
