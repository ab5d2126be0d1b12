from contextlib import ExitStack

import pytest

from controller.site.loading import find_site, load_site
from hil.rig.background import moving, wait_for
from hil.rig.live import live_controller
from hil.rig.rig import Rig
from tests.harness import script


@pytest.fixture
def service(tmp_path):
    """Starts the real service on a copy of a preset, against a moving rig."""
    with ExitStack() as stack:

        def start(preset, *overrides, options=(), **weather):
            path = tmp_path / "site.yaml"
            path.write_text(find_site(preset).read_text())
            site = load_site(path, overrides)
            rig = Rig(site, script(site, **weather))
            live = stack.enter_context(live_controller(rig, str(path), overrides))
            live.site_path = path
            live.now = lambda: live.ask({"do": "status"})
            live.alarms = lambda: {alarm["code"]: alarm for alarm in live.now().get("alarms", ())}
            live.up = lambda: wait_for(lambda: live.now()["ok"], "the service")
            live.start(*options)
            live.wait_until_running()
            stack.enter_context(moving(rig))
            return live

        yield start
