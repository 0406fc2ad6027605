"""Which pages the report has."""

from betabench.analyse import noise
from betabench.analyse.benches import Bench
from betabench.analyse.grid import fullness, paper_tables
from betabench.render.choosing import choosing_answer, choosing_section
from betabench.render.claims import claims_section
from betabench.render.document import Page, Section, Text
from betabench.render.links import Links, is_further
from betabench.render.machines import machine_sections, machines_answer
from betabench.render.replication import agreement_section, replication_answer
from betabench.render.standings import league_tables
from betabench.render.studies import study_section

_LEAD = (
    "A replication of Almaraz Luengo and Gragera (2023), Mathematics 11(24), 4893. It has three views: plain R loops, "
    "as the paper timed them; the same methods in Python's interpreter; and the same again, compiled."
)


def _main_page(bench: Bench, benches: list[Bench], links: Links) -> Page:
    sections: list[Section] = [choosing_section(bench, links)]
    if paper_tables(bench):
        sections += [agreement_section(bench, links), claims_section(bench, links)]
    sections += [
        study_section(bench, study)
        for study in bench.studies.values()
        if not is_further(study) and not study.layout.own
    ]
    if own := [
        (study.layout.title, f"{links.own(each, study)}.html")
        for each in benches
        for study in each.studies.values()
        if study.layout.own
    ]:
        sections.insert(0, Section("own", "Your experiments", [Text("", (link,)) for link in own]))
    if any(map(is_further, bench.studies.values())):
        link = (("Further studies on this machine", f"{links.further(bench)}.html"),)
        sections.append(
            Section("further", "Further studies", [Text("The peers, and the other papers' studies:", link)])
        )
    notices = noise.noise_warnings(bench)
    if any(study.quick for study in bench.studies.values()):
        notices.append("Some of these figures are from a quick run, with fewer draws and workers; do not quote them.")
    answers = [replication_answer(bench), machines_answer(benches), choosing_answer(bench)]
    title = f"Beta generators on {bench.label}"
    return Page(links.main(bench), title, _LEAD, [each for each in sections if each.blocks], answers, notices)


def all_pages(benches: list[Bench]) -> tuple[list[Page], list[tuple[str, str]]]:
    """The pages, and the menu. The front page goes to the newest full run compiled for its own CPU."""
    leading = max(
        benches,
        key=fullness,
    )
    benches, links = [leading, *(bench for bench in benches if bench is not leading)], Links(leading)
    pages = [_main_page(bench, benches, links) for bench in benches]
    pages.append(
        Page(
            "machines",
            "Machines and instruction sets",
            f"Each is compared with {leading.label}.",
            machine_sections(benches),
        )
    )
    for bench in benches:
        for study in (study for study in bench.studies.values() if study.layout.own):
            tables = league_tables(study.layout.name, [study], None) if study.layout.measure == "time" else ()
            ratios = Section("ratios", "Against the baseline", list(tables))
            sections = [ratios] * bool(ratios.blocks) + [study_section(bench, study)]
            pages.append(
                Page(links.own(bench, study), study.layout.title, f"Your experiment, on {bench.label}.", sections)
            )
    menu = [("Findings", "index"), ("Machines", "machines")]
    for bench in benches:
        studies = sorted(bench.studies.values(), key=lambda study: not study.layout.name.startswith("peers"))
        if sections := [study_section(bench, study) for study in studies if is_further(study)]:
            lead = "The peers, and the studies of Hung, rBeta2009 and Békéssy."
            pages.append(Page(links.further(bench), f"Further studies on {bench.label}", lead, sections))
            menu += [("Further studies", links.further(bench))] * (bench is leading)
    return pages, menu + [(bench.label, links.main(bench)) for bench in benches[1:]]
