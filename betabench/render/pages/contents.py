"""Which pages the report has."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from betabench import papers
from betabench.analyse import noise
from betabench.analyse.benches import Bench, Study
from betabench.analyse.grid import paper_tables, shipped_studies
from betabench.analyse.peers import calls
from betabench.analyse.replication import winners
from betabench.analyse.replication.edition import Edition
from betabench.analyse.replication.findings import findings
from betabench.papers import MAIN
from betabench.render.document import Figure, Page, Section, Table, Text, listed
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
from betabench.store.files import slug

say = Words("contents")

_FIELDS = {
    "citation": MAIN.citation,
    "citations": listed([f"of {paper.citation}" for paper in papers.OTHERS]),
    "views": say("views"),
}
_MACHINES = (say("machines"), "machines")
_LEADING_EFFORT = 4
Menu = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Part:
    """Pages that are rendered together."""

    inputs: object
    """All that they depend on, besides the code."""
    effort: float
    pages: Callable[[], list[Page]]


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
    plots = links.has_plots(bench, topic)
    if topic == "tables":
        return [*study_sections(studies, switched=True, plots=plots), names_section(studies)]
    if topic == "evidence":
        verdicts, departures = claims_sections(bench, links)
        agreement = agreement_section(bench, links)
        return [verdicts, *styles_sections(bench, links), departures, agreement, names_section(studies)]
    if topic == "parts":
        timed = [study for study in studies if study.layout.measure != "operations"]
        return [*parts_sections(bench, studies, plots), *study_sections(timed, folded=True, plots=plots)]
    if topic == "peers":
        opening = peer_sections(bench, links)
    else:
        opening = [other_papers_section(each, bench, links) for each in papers.OTHERS]
        if plots:
            opening.append(_all_winners(bench))
    return [*opening, *study_sections(studies, folded=True, plots=plots), names_section(studies)]


def _topic_studies(bench: Bench) -> dict[str, list[Study]]:
    found = {topic: studies_on(bench, topic) for topic in list(TOPICS)[1:]} | {"evidence": paper_tables(bench)}
    if not found["peers"]:  # a kind of call may be timed by another page's experiment
        found["peers"] = [study for _, timing in calls(bench) for study in timing]
    return {topic: studies for topic, studies in found.items() if studies}


def _topic_pages(bench: Bench, links: Links) -> list[Page]:
    pages = []
    for topic, studies in _topic_studies(bench).items():
        if links.has_page(bench, topic):
            title = TOPICS[topic] + (f" on {bench.title}" if bench is not links.leading else "")
            sections = _sections(bench, topic, studies, links)
            page = _page(bench, links.page(bench, topic), title, say(f"{topic}_lead", **_FIELDS), sections, studies)
            lacks_r = topic in ("tables", "evidence") and MAIN.own_view not in measured_views(bench)
            pages.append(replace(page, notices=page.notices + ([NO_R] if lacks_r else [])))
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
        paragraphs = [agreement_sentences(bench)] if paper_tables(bench) else []
        if paragraphs and bench is links.leading:
            paragraphs.append(language_and_cpu_sentences(benches))
        sections += [front.other_papers([bench, *benches], links), front.rankings(bench, paragraphs)]
    sections.append(front.lead_over_the_usual(bench))
    sections.append(front.references())
    title, studies = say("title", bench=bench), shipped_studies(bench) or list(bench.studies.values())
    page = _page(bench, links.page(bench), title, say("index_lead", **_FIELDS), sections, studies)
    return replace(page, answers=front.answers(found))


def _single_page(bench: Bench, links: Links) -> Page:
    studies, lead = shipped_studies(bench), say("single_page_lead")
    sections = [_own_links([bench], links), *study_sections(studies, folded=True, plots=False), names_section(studies)]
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


def _menu(bench: Bench, links: Links) -> Menu:
    shown = bench if links.in_full(bench) else links.leading
    topics = ["index", *(topic for topic in _topic_studies(shown) if links.has_page(shown, topic))]
    return *((TOPICS[topic], links.page(shown, topic)) for topic in topics), _MACHINES


def _without_minor_tables(page: Page) -> Page:
    sections = [
        replace(section, blocks=[each for each in section.blocks if not (isinstance(each, Table) and each.minor)])
        for section in page.sections
    ]
    return replace(page, sections=sections)


def _finished(pages: list[Page], bench: Bench, links: Links) -> list[Page]:
    """Downloads and the plots of each table would make twenty machines' pages large and slow."""
    left_out = "" if bench is links.leading else say("only_tables", bench=bench, folder=slug(bench.machine.name))
    if links.brief:
        left_out = say("brief")
        pages = [_without_minor_tables(page) for page in pages]
    menu = _menu(bench, links)
    return [replace(page, menu=menu, left_out=left_out) for page in pages]


def _bench_pages(bench: Bench, links: Links) -> list[Page]:
    """They depend on no other bench."""
    own = [_own_page(bench, study, links) for study in studies_on(bench, "own")]
    if not links.in_full(bench):
        pages = [_single_page(bench, links)] if links.has_page(bench, "index") else []
    elif bench is links.leading:
        pages = _topic_pages(bench, links)
    else:
        pages = [_front_page(bench, Edition([bench]), links), *_topic_pages(bench, links)]
    return [replace(page, menu=_menu(bench, links)) for page in own] + _finished(pages, bench, links)


def _joint_pages(edition: Edition, links: Links) -> list[Page]:
    pages = [_front_page(links.leading, edition, links), _machines_page(edition.benches, links)]
    return _finished(pages, links.leading, links)


def _inputs(bench: Bench) -> tuple[object, ...]:
    return bench.title, bench.slug, bench.label, [(run.name, run.digest) for run in bench.runs]


def parts(edition: Edition) -> list[Part]:
    benches, links = edition.benches, Links(edition.benches[0], edition.is_published)
    found = [
        Part(
            (_inputs(bench), bench is links.leading, links.brief, _menu(bench, links)),
            len(bench.results) * (_LEADING_EFFORT if bench is links.leading else 1),
            partial(_bench_pages, bench, links),
        )
        for bench in benches
        if not bench.for_reference
    ]
    compared = [*benches, *([edition.reproduction.published] if edition.reproduction else [])]
    effort = sum(len(bench.results) for bench in benches) / _LEADING_EFFORT
    return [*found, Part((links.brief, list(map(_inputs, compared))), effort, partial(_joint_pages, edition, links))]
