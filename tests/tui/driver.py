"""The app driven as a user would drive it: by keys, judged by what is on the screen."""

import asyncio
import time
from contextlib import asynccontextmanager

from tests.support import small
from vaxtui.store.task import Resources
from vaxtui.tui.app import VaxtuiApp


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    @property
    def scenario(self):
        return self.app.session.scenario

    @property
    def screen(self):
        filters, strips = self.app.get_line_filters(), self.app.screen._compositor.render_strips()
        for each in filters:
            strips = [strip.apply_filter(each, self.app.screen.background_colors[1]) for strip in strips]
        return "\n".join(strip.text.rstrip() for strip in strips) + "\n"

    async def press(self, *keys):
        await self.pilot.press(*keys)
        while not self.app.keyboard.is_idle:
            await asyncio.sleep(0.01)
        await self.pilot.pause()

    async def type(self, text, *, enter=True):
        """Over what is selected, pasted rather than key by key, which is slow under test."""
        box = self.app.focused
        box.replace(text, *box.selection)
        await self.press(*["enter"] * enter)

    async def go_to(self, label):
        form = self.app.focused.parent
        for _ in range(60):
            if (form.field.label if form.field else "More") == label:
                return
            self.app.focused.action_cursor_down()
        raise AssertionError(f"no field {label}")

    async def fill(self, label, text):
        await self.go_to(label)
        await self.press("enter")
        await self.type(text)

    async def sees(self, *texts, seconds=120):
        deadline = time.monotonic() + seconds
        while not all(text in self.screen for text in texts):
            assert time.monotonic() < deadline, f"{texts} never showed in\n{self.screen}"
            await asyncio.sleep(0.03)
        await self.pilot.pause()


@asynccontextmanager
async def using(scenario=None, size=(80, 24)):
    app = VaxtuiApp(scenario or small(name="small"), Resources(1))
    async with app.run_test(size=size, notifications=True) as pilot:
        try:
            await pilot.pause()
            yield User(pilot)
        finally:
            for task in app.session.tasks:
                task.stop(30)
            app.session.draft.discard()
