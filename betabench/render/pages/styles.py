"""What reproduces the printed ratios that we do not, and which verdicts survive every style of the code."""

from betabench.analyse.benches import Bench
from betabench.analyse.grid import shipped_studies
from betabench.analyse.replication import styles, verdicts
from betabench.analyse.replication.styles import Variant
from betabench.analyse.replication.verdicts import Outcome
from betabench.papers import MAIN
from betabench.render.document import Block, Entry, Section, Text, capitalised, figure_text, listed
from betabench.render.pages.claims import statement, verdict_entry
from betabench.render.pages.links import Links
from betabench.render.words import Words

say = Words("styles")

_MARKS = {"survives": "", "differs": "part", "unknown": "absent"}


def variant_text(variant: Variant) -> str:
    """To stand inside a sentence."""
    if not variant.style:
        return say("plain")
    return say("one_side", style=variant.style, methods=listed(variant.only)) if variant.only else variant.style


def _figures(variant: Variant) -> str:
    return listed([figure_text(ratio.ours.value) for ratio in variant.ratios])


def _with_figures(found: list[Variant]) -> str:
    return "; ".join(say("with_figures", variant=variant_text(each), figures=_figures(each)) for each in found)


def causes_text(bench: Bench) -> str:
    """A few sentences on what reproduces the printed ratios. It is empty if nothing was tried."""
    matching, others = styles.possible_causes(MAIN, bench)
    if not (tried := len(matching) + len(others)):
        return ""
    if matching:
        sentences = [say("these_match", tried=tried, variants=_with_figures(matching))]
    else:
        sentences = [say("none_matches", tried=tried, variant=_with_figures(others[:1]))]
    if all(each.only for each in matching) and (alike := [each for each in others if not each.only]):
        sentences.append(say("none_alike", variant=_with_figures(alike[:1])))
    return " ".join([*sentences, say("only_possible")] if matching else sentences)


def causes_in_brief(bench: Bench) -> str:
    matching, others = styles.possible_causes(MAIN, bench)
    if not (tried := len(matching) + len(others)):
        return ""
    if not matching:
        return say("brief_none", tried=tried)
    if all(each.only for each in matching) and (alike := [each for each in others if not each.only]):
        return say("brief_unequal", tried=tried, count=len(matching), variant=_with_figures(alike[:1]))
    return say("brief_some", tried=tried, count=len(matching))


def _match_entry(variant: Variant) -> Entry:
    if variant.reproduces:
        return Entry(say("yes"), mark="holds")
    if near := [say("ratio", ratio=each) for each in variant.ratios if each.replicates]:
        return Entry(say("in_part", ratios=listed(near)), mark="part")
    return Entry(say("no"))


def _causes(bench: Bench) -> list[Block]:
    if not (found := styles.variants(MAIN, bench)):
        return []
    plain = found[0]
    names = [say("ratio", ratio=each) for each in plain.ratios]
    printed = listed([figure_text(each.printed) for each in plain.ratios])
    opening = say("opening", ratios=listed(names), printed=printed, ours=_figures(plain))
    rows: list[list[object]] = [[say("printed"), "", *(each.printed for each in plain.ratios)]]
    rows += [[capitalised(variant_text(each)), _match_entry(each), *(r.ours for r in each.ratios)] for each in found]
    blocks: list[Block] = [Text(f"{opening} {causes_text(bench)}".strip()), say.table("causes", rows, names)]
    if others := styles.possible_causes(MAIN, bench)[1]:
        blocks.append(Text(say("these_do_not", variants="; ".join(map(variant_text, others)))))
    return blocks


def _fate(found: dict[str, Outcome], columns: int) -> str:
    if verdicts.differ(found.values()):
        return "differs"
    return "survives" if len(found) == columns else "unknown"


def style_dependent(bench: Bench) -> list[str]:
    """A sentence for the front page, if styles were measured."""
    columns = {title: verdicts.counted(each) for title, each in styles.styled_outcomes(MAIN, bench).items()}
    ids = [name for name, found in verdicts.by_comparison(columns).items() if verdicts.differ(found.values())]
    if len(columns) < 2:
        return [say("untried")]
    return [say("front_differs" if ids else "front_survives", ids=listed(ids), styles=len(columns))]


def _survival(bench: Bench) -> list[Block]:
    columns = {title: verdicts.counted(each) for title, each in styles.styled_outcomes(MAIN, bench).items()}
    if len(columns) < 2:
        return []
    rows, ids = [], dict[str, list[str]]()
    for place, (name, found) in enumerate(verdicts.by_comparison(columns).items()):
        first, fate = next(iter(found.values())), _fate(found, len(columns))
        ids.setdefault(fate, []).append(name)
        survival = Entry(say(fate), mark=_MARKS[fate])
        entries = (verdict_entry(found.get(title)) for title in columns)
        rows.append([Entry(statement(first), place), survival, first.printed, *entries])
    sentences = [
        say(f"{key}_list", ids=listed(ids[key]), count=len(ids[key]), total=len(rows)) for key in _MARKS if key in ids
    ]
    return [Text(" ".join(sentences)), say.table("styles", rows, columns)]


def styles_sections(bench: Bench, links: Links) -> list[Section]:
    causes, survival = _causes(bench), _survival(bench)
    studies = [study for study in shipped_studies(bench) if study.declared.style or study.declared.ratios]
    times = Text(say("times"), tuple((study.declared.short_title, links.study(bench, study)) for study in studies))
    sections = [say.section(name, blocks) for name, blocks in (("causes", causes), ("styles", survival)) if blocks]
    if not links.has_page(bench, "studies"):
        return sections
    return [*sections[:-1], *(say.section(last.name, [*last.blocks, times]) for last in sections[-1:])]
