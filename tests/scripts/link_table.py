"""Writes the tables of keys in docs/links.md from their declarations. Run it with `make docs`."""

from rice_dashboard.models.menu import MODELS, model_parameters
from rice_dashboard.notation.typed import spell
from rice_dashboard.parameters.choices import Choice, Subset
from rice_dashboard.scenario.scenario import Scenario, link_keys
from tests.support.paths import ROOT

PAGE = ROOT / "docs/links.md"
HEADINGS = "| Key | Default | Values | Meaning |"
# A table begins at each of these keys.
TITLES = {
    "figure": "Figures and lessons",
    "process": "The process",
    "u": "What is counted",
    "show": "What is drawn",
}


def settings_that_allow(model, key):
    """The choices, such as `shape=band`, that give a model a parameter which it otherwise lacks."""
    settings = []
    for name, declaration in model.declarations().items():
        if isinstance(declaration, Choice) and model().has(name):
            values = [value for value in declaration.choices if model(**{name: value}).has(key)]
            settings += [f"`{name}={value}`" for value in values]
    return settings


def models_with(key):
    """A sentence on which models have a parameter, unless all do."""
    having, lacking, conditional = [], [], []
    for model in MODELS:
        if model().has(key):
            having.append(f"`{model.key}`")
        elif settings := settings_that_allow(model, key):
            conditional.append(f"`{model.key}` with {' or '.join(settings)}")
        else:
            lacking.append(f"`{model.key}`")
    if conditional or len(having) <= len(lacking):
        separator = ", and for " if conditional else ", "
        return f" For {separator.join(having + conditional)}."
    return f" Not for {', '.join(lacking)}." if lacking else ""


def row(key):
    declaration = Scenario.declaration(key)
    default = spell(declaration.default) or "none"
    if isinstance(declaration, Choice | Subset) and declaration.default:
        default = f"`{default}`"
    else:  # A long list must be able to break, or its column is too wide.
        default = default.replace(",", ", ")
    values = declaration.allowed_values() or "text"
    if key == "vary":
        values = "`auto`, `none`, `time`, or the key of a number of the model"
    if declaration.unit:
        values += f", in {declaration.unit}"
    meaning = declaration.doc
    if key in model_parameters():
        meaning += models_with(key)
    return f"| `{key}` | {default} | {values} | {meaning} |"


def link_tables():
    lines = []
    for key in link_keys():
        if key in TITLES:
            lines += ["", f"### {TITLES[key]}", "", HEADINGS, "|---|---|---|---|"]
        lines.append(row(key))
    return "\n".join(lines)


def page_with_present_table():
    before, start, rest = PAGE.read_text(encoding="utf-8").partition("## The keys\n")
    _, end, after = rest.partition("\n\n## ")
    return before + start + link_tables() + end + after


if __name__ == "__main__":
    PAGE.write_text(page_with_present_table(), encoding="utf-8")
