"""A member as the rules take it: a pair as one section, and its deepest corrosion all over it."""

from fiberfe.checks.pairs import pair_of
from fiberfe.checks.subject import NotCovered, Subject
from fiberfe.errors import ModelError
from fiberfe.model.design import Role
from fiberfe.model.shapes import Section, cross_section_of
from fiberfe.sections.cross_section import CrossSection
from fiberfe.structure.layout import Layout
from fiberfe.structure.pair_section import PairSection


def subject_of(layout: Layout, name: str, role: Role, loss: float) -> Subject:
    member, steel = layout.structure.members[name], layout.structure.members[name].steel
    if steel.fy is None or steel.tensile_strength is None:
        other = ", and it has no breaking_strength" * (member.type == "cable")
        raise NotCovered(f"material '{member.steel_name}' has no fy{other}")
    pair, centroid = None, member.section.centroid if member.pair is None else member.pair.centroid
    if member.pair is not None:
        first, second = (thinned(chord.section, loss) for chord in member.pair.chords)
        pair = pair_of(
            PairSection(first, second, member.pair.built_up.replace(gap=member.pair.gap)), layout.spans[name]
        )
    section = pair.section if pair else thinned(member.section, loss)
    offset = float(member.attach[0] - centroid[0]), float(member.attach[1] - centroid[1])
    strengths = steel.E, steel.fy, steel.tensile_strength
    return Subject(member, section, offset, *strengths, role, layout.structure.design, pair)


def thinned(section: CrossSection, loss: float) -> CrossSection:
    """Both legs of an angle lose it all. A tube, a box or a rod loses it from the outside."""
    if not loss:
        return section
    less = {"t": loss} | dict.fromkeys("bh" if section.shape == "box" else "d", 2 * loss)
    sizes = {key: size - less.get(key, 0.0) for key, size in section.dimensions.items()}
    if "r_toe" in sizes:
        sizes["r_toe"] = min(sizes["r_toe"], sizes["t"])
    try:
        return cross_section_of(Section(shape=section.shape, **sizes))  # type: ignore[arg-type]
    except ModelError:
        raise NotCovered("corrosion leaves next to none of its thickness") from None
