"""The sidebar and the toolbar, which show the controls that the open tab asks for."""

from rice_dashboard.dashboard.parts.controls import written
from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.tabs.registry import sidebar_of, tab_of


def sidebar(form: Form) -> str:
    scenario = form.store.scenario
    # The presenter mode leaves a tab's own sidebar as it is.
    if scenario.present == "on" and tab_of(scenario).sidebar is None:
        controls = form.memory.presenter_controls.of(scenario)
        return f'<div class="controls large">{written(form, controls)}</div>'
    return f'<div class="controls">{written(form, sidebar_of(scenario))}</div>'


def toolbar(form: Form) -> str:
    scenario = form.store.scenario
    tab = tab_of(scenario)
    # A class that follows a lesson sees only the controls of its step.
    if scenario.lesson and scenario.present == "on" and not tab.uses_record:
        return ""
    return written(form, tab.toolbar(scenario))
