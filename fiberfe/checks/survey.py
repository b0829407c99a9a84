"""What the examinations of one structure's members share."""

from collections.abc import Mapping, Sequence
from types import ModuleType

import numpy as np

from fiberfe.analysis.linear.elastic import ElasticModel
from fiberfe.checks.forces import Forces
from fiberfe.checks.restraint import Restraint
from fiberfe.checks.stages import in_place
from fiberfe.checks.states import LoadState
from fiberfe.checks.subject import Finding
from fiberfe.checks.sway import Sway
from fiberfe.structure.layout import Layout, Span
from fiberfe.structure.resolved import ResolvedMember


class Survey:
    """A case here is an index of `states`. The examinations fill in `use` and `slenderness`, (spans, cases).

    `crooked` has the members with their bows and bends, which the model lacks."""

    def __init__(
        self, model: ElasticModel, states: Sequence[LoadState], rules: ModuleType, crooked: Mapping[str, ResolvedMember]
    ) -> None:
        responses = [state.response for state in states]
        self.model, self.states, self.rules, self.crooked = model, states, rules, crooked
        self.layout = Layout(in_place(model))
        self.forces = Forces(self.layout, model, responses)
        self.restraint = Restraint(self.layout, self.forces)
        self.effective = Sway(self.layout, model, responses, self.forces, self.restraint)
        self.known: dict[tuple, list[Finding]] = {}
        """The strengths of each kind of joint and of strut, since a tower repeats them."""
        self.use = np.zeros_like(self.forces.compression)
        """The utilisation in compression."""
        self.slenderness = np.zeros_like(self.use)
        """The greatest L/r, as given or as found; zero where neither has a length."""
        self.sway = np.zeros(len(states))
        """By case, the load over that at which the structure would sway elastically; zero where that is far off."""
        self.primary_moment = self._primary_moments()
        """(spans, cases) the most of a span's moment that equilibrium can need. The rest is secondary."""

    def _primary_moments(self) -> np.ndarray:
        """All of a beam's. Another span has what its loads cause, and what beams hand it at its ends."""
        layout, primary = self.layout, self.forces.free_moment.copy()
        for case, state in enumerate(self.states):
            for span in layout.all_spans if state.moments else ():
                primary[span.number, case] += sum(state.moments.get(node, 0.0) for node in span.nodes)
        for beam in (span for span, bracing in self.restraint.bracing.items() if bracing.is_a_beam):
            primary[beam.number] = np.inf
            for node in beam.nodes:
                turned = [span.number for span in self._turning_with(beam, node)]
                primary[turned] += np.linalg.norm(self.forces.at(beam, node)[:, 3:], axis=1)
        primary[[span.number for span in layout.all_spans if layout.structure.members[span.member].type != "beam"]] = 0
        return primary

    def _turning_with(self, span: Span, node: str) -> list[Span]:
        onward = self.layout.continuation(span, node)
        if onward is None:
            return self.layout.fixed_to(span, node)
        return [onward, *(other for other, at in self.layout.others(span, node) if self.layout.fixed_to(other, at))]
