from contextlib import ExitStack

import pytest

from controller.site.loading import find_site, load_site
from hil.rig.background import moving, wait_for
from hil.rig.live import live_controller
from hil.rig.rig import Rig
from tests.harness import script

# Nothing here depends on the period, and the web stack is half of the cost of a start.
LIGHT = ("control.period_ms=50", "panel.enabled=false")


@pytest.fixture
def service(tmp_path):
    """Starts the real service on a copy of a preset, against a moving rig."""
    with ExitStack() as stack:

        def start(preset, *overrides, options=(), files=None, **weather):
            overrides = (*LIGHT, *overrides)
            path = tmp_path / "site.yaml"
            path.write_text(find_site(preset).read_text())
            site = load_site(path, overrides)
            rig = Rig(site, script(site, **weather))
            live = stack.enter_context(live_controller(rig, str(path), overrides))
            live.site_path = path
            live.now = lambda: live.ask({"do": "status"})
            live.alarms = lambda: {alarm["code"]: alarm for alarm in live.now().get("alarms", ())}
            live.up = lambda: wait_for(lambda: live.now()["ok"], "the service")
            live.data.mkdir()
            for name, content in (files or {}).items():
                (live.data / name).write_bytes(content)
            live.start(*options)
            live.wait_until_running()
            stack.enter_context(moving(rig, 0.05))
            return live

        yield start
