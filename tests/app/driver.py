"""The pages without a browser."""

import time
from concurrent import futures

import pandas as pd
from streamlit.testing.v1 import AppTest

from tests.conftest import ROOT


class App:
    def __init__(self):
        self.at = AppTest.from_file(str(ROOT / "app.py"), default_timeout=180)
        self.run()

    @property
    def work(self):
        return self.at.session_state["work"]

    @property
    def search(self):
        return self.work.recall("patterns", "search")

    @property
    def text(self):
        kinds = ("markdown", "text", "caption", "info", "warning", "error", "subheader", "toast")
        shown = [element.value for kind in kinds for element in self.at.get(kind)]
        return "\n".join(shown).replace("\\", "")

    @property
    def heading(self):
        return self.at.main.header[0].value.replace("\\", "")

    def run(self, wait=True, **kept_open):
        """Rerun until no background job is left, as the progress bar does in a browser."""
        self._run_once(kept_open)
        while wait and not self.at.exception and len(self.at.get("progress")):
            self._let_jobs_work()
            self._run_once(kept_open)
        assert not self.at.exception, self.at.exception[0].stack_trace
        return self

    def _run_once(self, kept_open):
        """AppTest forgets open tabs and popovers at every run."""
        for key, value in kept_open.items():
            self.at.session_state[key] = value
        self.at.run()

    def _let_jobs_work(self):
        """Rerunning all the while would take the interpreter from them."""
        time.sleep(0.1)
        if "jobs" in self.at.session_state:
            futures.wait([job.outcome for job in self.at.session_state["jobs"].values()], 2)

    def go(self, page, wait=True):
        self.at.switch_page("app.py" if page == "load" else f"pages/{page}.py")
        return self.run(wait)

    def widget(self, kind, label):
        return next(it for it in getattr(self.at, kind) if it.label.startswith(label))

    def set(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        return self.run()

    def click(self, label):
        self.widget("button", label).click()
        return self.run()

    def open_tab(self, key, title):
        return self.run(**{key: title})

    def upload(self, content, name="table.csv", nth=0):
        data = (
            content.to_csv(index=False).encode() if isinstance(content, pd.DataFrame) else content
        )
        self.at.file_uploader[nth].set_value((name, data, "application/octet-stream"))
        return self.run()

    def change(self, **settings):
        self.at.session_state["work"] = self.work.replace(**settings)
        return self
