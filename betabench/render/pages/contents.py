"""Which pages the report has."""

from dataclasses import replace

from betabench import papers
from betabench.analyse import noise
from betabench.analyse.benches import Bench, Study
from betabench.analyse.grid import paper_tables, shipped_studies
from betabench.analyse.peers import calls
from betabench.analyse.replication import winners
from betabench.analyse.replication.edition import Edition
from betabench.analyse.replication.findings import findings
from betabench.papers import MAIN
from betabench.render.document import Figure, Page, Section, Text, listed
from betabench.render.pages import front
from betabench.render.pages.claims import claims_sections, other_papers_section
from betabench.render.pages.links import TOPICS, Links, studies_on
from betabench.render.pages.machines.factors import language_and_cpu_sentences
from betabench.render.pages.machines.page import machine_sections
from betabench.render.pages.parts import parts_sections
from betabench.render.pages.peers import peer_sections
from betabench.render.pages.provenance import joint_provenance, provenance
from betabench.render.pages.replication import NO_R, agreement_section, agreement_sentences, measured_views
from betabench.render.pages.reproduction import reproduction_section
from betabench.render.pages.standings import league_tables
from betabench.render.pages.studies import names_section, study_sections
from betabench.render.pages.styles import styles_sections
from betabench.render.plots import maps
from betabench.render.words import Words

say = Words("contents")

_FIELDS = {
    "citation": MAIN.citation,
    "citations": listed([f"of {paper.citation}" for paper in papers.OTHERS]),
    "views": say("views"),
}
_MACHINES = (say("machines"), "machines")


def _page(bench: Bench, name: str, title: str, lead: str, sections: list[Section], studies: list[Study]) -> Page:
    notices = noise.noise_warnings(replace(bench, studies={each.layout.name: each for each in studies}))
    if any(study.quick for study in studies):
        notices.append(say("quick"))
    shown = [section for section in sections if section.blocks]
    return Page(name, title, lead, shown, provenance(bench, studies), notices=notices)


def _all_winners(bench: Bench) -> Section:
    blocks = []
    if any(study.declared.all_winners for study in shipped_studies(bench)) and (found := winners.all_winners(bench)):
        caption = say("all_winners_caption", winners_caption=front.WINNERS_CAPTION)
        blocks.append(Figure("all-winners", caption, maps.winners_maps({"": ("", found)}), narrow=True))
    return say.section("every-algorithm", blocks)


def _sections(bench: Bench, topic: str, studies: list[Study], links: Links) -> list[Section]:
    if topic == "tables":
        return [*study_sections(studies, switched=True), names_section(studies)]
    if topic == "evidence":
        verdicts, departures = claims_sections(bench, links)
        agreement = agreement_section(bench, links)
        return [verdicts, *styles_sections(bench, links), departures, agreement, names_section(studies)]
    if topic == "parts":
        timed = [study for study in studies if study.layout.measure != "operations"]
        return [*parts_sections(bench, studies), *study_sections(timed, folded=True)]
    if topic == "peers":
        opening = peer_sections(bench, links)
    else:
        opening = [other_papers_section(each, bench, links) for each in papers.OTHERS] + [_all_winners(bench)]
    return [*opening, *study_sections(studies, folded=True), names_section(studies)]


def _topic_pages(bench: Bench, links: Links) -> dict[str, Page]:
    pages = {}
    for topic in list(TOPICS)[1:]:
        studies = paper_tables(bench) if topic == "evidence" else studies_on(bench, topic)
        if topic == "peers" and not studies:  # a kind of call may be timed by another page's experiment
            studies = [study for _, timing in calls(bench) for study in timing]
        if studies:
            title = TOPICS[topic] + (f" on {bench.title}" if bench is not links.leading else "")
            sections = _sections(bench, topic, studies, links)
            page = _page(bench, links.page(bench, topic), title, say(f"{topic}_lead", **_FIELDS), sections, studies)
            lacks_r = topic in ("tables", "evidence") and MAIN.own_view not in measured_views(bench)
            pages[topic] = replace(page, notices=page.notices + ([NO_R] if lacks_r else []))
    return pages


def _own_links(benches: list[Bench], links: Links) -> Section:
    found = [
        (study.layout.title + (f" (on {bench.title})" if len(benches) > 1 else ""), f"{links.own(bench, study)}.html")
        for bench in benches
        for study in studies_on(bench, "own")
        if not bench.for_reference
    ]
    return say.section("own", [Text("", (link,)) for link in found])


def _front_page(bench: Bench, edition: Edition, links: Links) -> Page:
    benches = edition.benches
    found = findings(MAIN, bench, benches)
    sections = [_own_links(benches if bench is links.leading else [bench], links), front.at_a_glance(found, links)]
    if edition.reproduction and bench is links.leading:
        sections += [front.tables_in_brief(bench, links), reproduction_section(edition.reproduction, links)]
        sections.append(front.rankings(bench, []))
    else:
        paragraphs = [agreement_sentences(bench), language_and_cpu_sentences(benches)] if paper_tables(bench) else []
        sections += [front.other_papers([bench, *benches], links), front.rankings(bench, paragraphs)]
    sections.append(front.lead_over_the_usual(bench))
    sections.append(front.references())
    title, studies = say("title", bench=bench), shipped_studies(bench) or list(bench.studies.values())
    page = _page(bench, links.page(bench), title, say("index_lead", **_FIELDS), sections, studies)
    return replace(page, answers=front.answers(found))


def _single_page(bench: Bench, links: Links) -> Page:
    studies, lead = shipped_studies(bench), say("single_page_lead")
    sections = [_own_links([bench], links), *study_sections(studies, folded=True), names_section(studies)]
    return _page(bench, links.page(bench), say("title", bench=bench), lead, sections, studies)


def _own_page(bench: Bench, study: Study, links: Links) -> Page:
    tables = league_tables(study.layout.name, [study], None) if study.layout.measure == "time" else ()
    sections = [say.section("ratios", [*tables]), *study_sections([study])]
    lead = say("own_lead", bench=bench)
    return _page(bench, links.own(bench, study), study.layout.title, lead, sections, [study])


def _machines_page(benches: list[Bench], links: Links) -> Page:
    sections = [section for section in machine_sections(benches, links) if section.blocks]
    notices = list(dict.fromkeys(warning for bench in benches for warning in noise.noise_warnings(bench)))
    lead = say("machines_lead")
    return Page("machines", say("machines"), lead, sections, joint_provenance(benches), notices=notices)


def all_pages(edition: Edition) -> list[Page]:
    benches, leading = edition.benches, edition.benches[0]
    pages, links = list[Page](), Links(leading)
    for bench in (bench for bench in benches if not bench.for_reference):
        found = [_own_page(bench, study, links) for study in studies_on(bench, "own")]
        if links.in_full(bench):
            topics = _topic_pages(bench, links)
            found += [_front_page(bench, edition, links), *topics.values()]
            menu = (*((TOPICS[topic], links.page(bench, topic)) for topic in ("index", *topics)), _MACHINES)
        else:
            found.append(_single_page(bench, links))
            menu = pages[0].menu
        if bench is leading:
            found.append(_machines_page(benches, links))
        pages += [replace(page, menu=menu) for page in found]
    return pages
