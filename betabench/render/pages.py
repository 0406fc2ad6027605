"""Which pages the report has."""

from dataclasses import replace

from betabench.analyse import noise, winners
from betabench.analyse.benches import Bench, Study
from betabench.analyse.edition import Edition
from betabench.analyse.grid import paper_tables
from betabench.render import front, maps
from betabench.render.claims import claims_sections, hungs_section
from betabench.render.document import Figure, Page, Section, Text
from betabench.render.links import TOPICS, Links, studies_on
from betabench.render.machines import machine_sections, machines_answer
from betabench.render.parts import parts_sections
from betabench.render.peers import peer_sections
from betabench.render.provenance import joint_provenance, provenance
from betabench.render.replication import NO_R, agreement_section, measured_views
from betabench.render.reproduction import reproduction_section
from betabench.render.standings import league_tables
from betabench.render.studies import names_section, study_sections

_VIEWS = (
    "There are three views of the hand-written methods: as plain R loops, which is how the paper timed them; in "
    "Python's interpreter; and compiled."
)
_LEADS = {
    "index": (
        "Almaraz Luengo and Gragera (2023, Mathematics 11, 4893) timed generators of Beta(α, β) at 55 pairs of shapes. "
        "We checked each generator, and timed it again: in R, as they did, in Python, and compiled."
    ),
    "tables": "These are the paper's tables in its own layout, measured again. Under each time are its 95% interval "
    f"and, in square brackets, the printed figure. {_VIEWS}",
    "evidence": f"{_VIEWS} The verdict on the paper is that of R. The other two say what carries over.",
    "parts": (
        "We count what each method does for one variate, such as its logarithms and uniforms, and time each of those "
        "primitives alone. Counts times prices then predict the method's time, and show what it is spent on."
    ),
    "peers": "This page sets auto, the default generator of betadraw, beside other libraries, by kind of call.",
    "studies": (
        "These repeat the studies of Hung, Balakrishnan and Lin (2009), of the rBeta2009 package (Cheng, Hung and "
        "Balakrishnan, 2014) and of Békéssy (1964), and time every method of the library."
    ),
}
_OFFERS = {
    "tables": "has every time, beside the printed one.",
    "evidence": "has each claim in each view, with its exceptions.",
    "parts": "breaks each time into logarithms, uniforms and branches.",
    "peers": "shows where auto leads, and where it does not.",
    "studies": "repeats three more papers.",
}
_MACHINES = ("Machines", "machines")
_QUICK = "Some of these figures are from a quick run, with fewer draws and workers; do not quote them."


def _page(bench: Bench, name: str, title: str, lead: str, sections: list[Section], studies: list[Study]) -> Page:
    notices = noise.noise_warnings(replace(bench, studies={each.layout.name: each for each in studies}))
    notices += [_QUICK] * any(study.quick for study in studies)
    shown = [section for section in sections if section.blocks]
    return Page(name, title, lead, shown, provenance(bench, studies), notices=notices)


def _all_winners(bench: Bench) -> Section:
    blocks = []
    if "methods-grid" in bench.studies and (found := winners.all_winners(bench)):
        caption = (
            "The fastest of all the published algorithms, compiled, for set-up and 10,000 draws. Generators that only "
            f"choose among others are left out, and NINIGL is approximate. {front.WINNERS_CAPTION}"
        )
        blocks.append(Figure("all-winners", caption, maps.winners_maps({"": ("", found)}), narrow=True))
    return Section("every-algorithm", "The winners among all algorithms", [*blocks])


def _sections(bench: Bench, topic: str, studies: list[Study], links: Links) -> list[Section]:
    if topic == "tables":
        return [*study_sections(studies, switched=True), names_section(studies)]
    if topic == "evidence":
        return [agreement_section(bench, links), *claims_sections(bench, links), names_section(studies)]
    if topic == "parts":
        timed = [study for study in studies if study.layout.measure != "operations"]
        return [*parts_sections(bench, studies), *study_sections(timed, folded=True)]
    opening = peer_sections(bench, links) if topic == "peers" else [_all_winners(bench), hungs_section(bench, links)]
    return [*opening, *study_sections(studies, folded=True), names_section(studies)]


def _topic_pages(bench: Bench, links: Links) -> dict[str, Page]:
    pages = {}
    for topic in _OFFERS:
        if studies := paper_tables(bench) if topic == "evidence" else studies_on(bench, topic):
            title = TOPICS[topic] + f" on {bench.label}" * (bench is not links.leading)
            sections = _sections(bench, topic, studies, links)
            page = _page(bench, links.page(bench, topic), title, _LEADS[topic], sections, studies)
            lacks_r = topic in ("tables", "evidence") and "r" not in measured_views(bench)
            pages[topic] = replace(page, notices=page.notices + [NO_R] * lacks_r)
    return pages


def _own_links(benches: list[Bench], links: Links) -> Section:
    found = [
        (study.layout.title + f" (on {bench.label})" * (len(benches) > 1), f"{links.own(bench, study)}.html")
        for bench in benches
        for study in studies_on(bench, "own")
        if not bench.for_reference
    ]
    return Section("own", "Your experiments", [Text("", (link,)) for link in found])


def _shipped(bench: Bench) -> list[Study]:
    return [study for study in bench.studies.values() if not study.layout.own]


def _front_page(bench: Bench, edition: Edition, topics: list[str], links: Links) -> Page:
    benches = edition.benches
    further = [Text(_OFFERS[topic], ((TOPICS[topic], links.to(bench, topic)),), links_first=True) for topic in topics]
    further.append(Text("compares CPUs and instruction sets.", (("Machines", "machines.html"),), links_first=True))
    sections = [
        _own_links(benches if bench is links.leading else [bench], links),
        front.claims_in_brief(bench, links),
        front.pictures(bench),
        Section("further", "Read on", [*further]),
    ]
    if edition.reproduction and bench is links.leading:
        sections.insert(2, reproduction_section(edition.reproduction, links))
        sections.insert(1, front.tables_in_brief(bench, links))
    title, studies = f"Beta generators on {bench.label}", _shipped(bench) or list(bench.studies.values())
    page = _page(bench, links.page(bench), title, _LEADS["index"], sections, studies)
    return replace(
        page, answers=[front.replication_answer(bench), machines_answer(benches), front.choosing_answer(bench)]
    )


def _single_page(bench: Bench, links: Links) -> Page:
    studies, lead = _shipped(bench), "These are its times. The page of machines compares them with the others."
    sections = [_own_links([bench], links), *study_sections(studies, folded=True), names_section(studies)]
    return _page(bench, links.page(bench), f"Beta generators on {bench.label}", lead, sections, studies)


def _own_page(bench: Bench, study: Study, links: Links) -> Page:
    tables = league_tables(study.layout.name, [study], None) if study.layout.measure == "time" else ()
    sections = [Section("ratios", "Against the baseline", [*tables]), *study_sections([study])]
    lead = f"This is your experiment, as {bench.label} measured it."
    return _page(bench, links.own(bench, study), study.layout.title, lead, sections, [study])


def _machines_page(benches: list[Bench], links: Links) -> Page:
    sections = [section for section in machine_sections(benches, links) if section.blocks]
    notices = list(dict.fromkeys(warning for bench in benches for warning in noise.noise_warnings(bench)))
    lead = (
        f"Each other CPU is compared with {links.leading.label}, or with one that was timed in the same way as itself. "
        "Each instruction set is compared with its own CPU."
    )
    return Page("machines", "Machines", lead, sections, joint_provenance(benches), notices=notices)


def all_pages(edition: Edition) -> list[Page]:
    benches, leading = edition.benches, edition.benches[0]
    pages, links = list[Page](), Links(leading)
    for bench in (bench for bench in benches if not bench.for_reference):
        found = [_own_page(bench, study, links) for study in studies_on(bench, "own")]
        if links.in_full(bench):
            topics = _topic_pages(bench, links)
            found += [_front_page(bench, edition, list(topics), links), *topics.values()]
            menu = (*((TOPICS[topic], links.page(bench, topic)) for topic in ("index", *topics)), _MACHINES)
        else:
            found.append(_single_page(bench, links))
            menu = pages[0].menu
        if bench is leading:
            found.append(_machines_page(benches, links))
        pages += [replace(page, menu=menu) for page in found]
    return pages
