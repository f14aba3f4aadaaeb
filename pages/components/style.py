"""The style sheet of every page.

Each selector ends in a tag or a class where it can. The browser tries any other on every element, at every slider step.
"""

_FRAME = """
.stMainBlockContainer { padding-top: 3.4rem !important; }
@media (min-width: 900px) { .stMainBlockContainer { padding-inline: 2.5rem !important; } }
header[data-testid="stHeader"] { height: 3rem; min-height: 3rem; }
[data-testid="stSidebarHeader"] { height: 2.2rem; margin-bottom: 0; }
[data-testid="stSidebarUserContent"] { padding-bottom: 1rem; }
.stVerticalBlock.st-key-navigation { display: grid; grid-template-columns: 1fr 1fr; }
.st-key-navigation > .stElementContainer { margin: 0; }
.st-key-navigation > .stElementContainer[width="fit-content"] { grid-column: span 2; margin-top: .5rem; }
.st-key-source > .stElementContainer:not(.st-key-entry) { flex: 1 1 12rem; }
div.stDataFrame > .stElementToolbar { right: 5rem; }
section[data-testid="stFileUploaderDropzone"] {
    padding: 0 .6rem 0 0; min-height: 0; flex-flow: row nowrap !important; align-items: center !important;
}
[class*="st-key-warnings"] .stAlertContainer { padding: .45rem .7rem; }
[class*="st-key-warnings"] p { font-size: .9rem; }
.stMultiSelect[class] span[title] { max-width: 11rem; }
.katex-display { overflow-x: auto; overflow-y: hidden; }
"""
# Outdated figures dim as Streamlit's do, but without its transition, for which each slider step would build layers.
_OUTDATED = """
.stElementContainer[data-stale="true"] { opacity: var(--dimmed, 1); transition: none; }
.stApp[data-test-script-state="running"] { animation: dim 0s .7s forwards; }
@keyframes dim { to { --dimmed: .33; } }
"""
_NOTES = """
.stHtml p:last-child { margin-bottom: 0; }
.stHtml .note { font-size: .875rem; opacity: .6; margin: .4rem 0 0; overflow-wrap: anywhere; }
.stHtml ul.note { padding-left: 1.1rem; }
.stHtml li { margin-bottom: .2rem; }
"""
_FIGURES = """
.stHtml dl.figures { display: flex; flex-wrap: wrap; gap: .8rem 2rem; margin: 0; padding: 0; position: relative; }
.figures dt { font-size: .875rem; font-weight: 400; white-space: nowrap; }
.figures dd { font-size: .875rem; margin: 0; opacity: .7; white-space: nowrap; }
.figures dt + dd { font-size: 1.6rem; opacity: 1; }
.figures span {
    display: inline-block; width: 1rem; margin-left: .4rem; border: 1px solid #888; border-radius: 50%;
    font-size: .7rem; line-height: .87rem; text-align: center; vertical-align: .05rem; cursor: help;
}
.figures span:hover::after, .figures span:focus::after {
    content: attr(aria-label); position: absolute; z-index: 100; left: 0; width: max-content; max-width: 17rem;
    translate: 0 calc(-100% - .3rem); padding: .4rem .7rem; border: 1px solid #888; border-radius: .5rem;
    background: #262730; color: #fafafa; font-size: .875rem; line-height: 1.4; text-align: left; white-space: normal;
}
@media (min-width: 1200px) { .figures > div { position: relative; } }
"""
_BARS = """
.labelled-bars {
    display: grid; grid-template-columns: fit-content(42%) 1fr; gap: .3rem .7rem; align-items: center; font-size: .9rem;
}
.labelled-bars > div { overflow-wrap: anywhere; }
.labelled-bars > span { white-space: nowrap; background: linear-gradient(#8888 0 0) var(--zero) 0 / 1px no-repeat; }
.labelled-bars > span::before {
    content: ""; display: inline-block; vertical-align: middle; margin: 0 .4rem 0 var(--indent);
    width: var(--size); min-width: 2px; height: 1.1rem; background: var(--colour);
}
"""
STYLE = f"<style>{_FRAME}{_OUTDATED}{_NOTES}{_FIGURES}{_BARS}</style>"
