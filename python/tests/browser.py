"""Drives Chromium or Firefox as a user would, through the protocol WebDriver BiDi.

The browser runs without a window and cannot look up any host. Nothing here waits for a fixed
time: each step waits for what it needs, so a busy machine makes it slower and no less sure.
"""

import base64
import json
import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

PATIENCE = 180
PROGRAMS = {"chromium": [["chromedriver"], ["chromium"]], "firefox": [["firefox-esr", "firefox"]]}
KEYS = {"Tab": "\ue004", "Enter": "\ue007", "Shift": "\ue008", "Left": "\ue012", "Up": "\ue013",
        "Right": "\ue014", "Down": "\ue015"}
CHROMIUM_FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                  "--disable-background-networking", "--disable-component-update",
                  "--disable-sync", "--disable-dev-shm-usage", "--disable-smooth-scrolling",
                  "--host-resolver-rules=MAP * ~NOTFOUND"]
FIREFOX_SETTINGS = {"network.dns.disabled": True, "network.captive-portal-service.enabled": False,
                    "network.connectivity-service.enabled": False, "general.smoothScroll": False,
                    "browser.download.folderList": 2, "dom.ipc.processPrelaunch.enabled": False,
                    "browser.download.alwaysOpenPanel": False,
                    "browser.download.viewableInternally.enabledTypes": "",
                    "dom.navigation.navigationRateLimit.count": 0}


def programs(name):
    """The paths of what a browser needs; None for what is missing."""
    return [next(filter(None, map(shutil.which, names)), None) for names in PROGRAMS[name]]


def until(attempt, what):
    """The first true value of a function."""
    end = time.monotonic() + PATIENCE
    while not (value := attempt()):
        assert time.monotonic() < end, f"waited in vain for {what}"
        time.sleep(0.02)
    return value


class Browser:
    def __init__(self, name, folder):
        import websocket

        self.downloads, self.errors, self.count = Path(folder, "downloads"), [], 0
        profile, log = Path(folder, "profile"), Path(folder, "log.txt")
        self.downloads.mkdir()
        profile.mkdir()
        paths = programs(name)
        if name == "chromium":
            words, announced = [paths[0], "--port=0"], r"successfully on port (\d+)"
            as_root = ["--no-sandbox"] * (os.geteuid() == 0)
            wanted = {"goog:chromeOptions": {
                "binary": paths[1],
                "args": [*CHROMIUM_FLAGS, *as_root, f"--user-data-dir={profile}"],
                "prefs": {"download.default_directory": str(self.downloads),
                          "profile.default_content_setting_values.automatic_downloads": 1}}}
        else:
            settings = {**FIREFOX_SETTINGS, "browser.download.dir": str(self.downloads)}
            (profile / "user.js").write_text("".join(
                f'user_pref("{key}", {json.dumps(value)});\n' for key, value in settings.items()))
            words = [paths[0], "--headless", "--no-remote", "--profile", profile,
                     "--remote-debugging-port=0"]
            announced, wanted = r"ws://127\.0\.0\.1:(\d+)\s", {}
        with log.open("w") as output:
            self.process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=output, stderr=output,
                start_new_session=True, env={**os.environ, "HOME": str(folder)})
        try:
            def port():
                assert self.process.poll() is None, log.read_text()
                return re.search(announced + r"\D", log.read_text() + " ")

            self.socket = websocket.create_connection(
                f"ws://127.0.0.1:{until(port, name)[1]}/session", timeout=PATIENCE,
                suppress_origin=True, http_no_proxy=["127.0.0.1"], skip_utf8_validation=True)
            self.send("session.new", capabilities={"alwaysMatch": wanted})
            self.send("session.subscribe", events=["log.entryAdded"])
            self.context = self.send("browsingContext.create", type="tab")["context"]
        except BaseException:
            self.close()
            raise

    def close(self):
        """Ends the process that was started here, and its own children."""
        try:
            os.killpg(self.process.pid, signal.SIGKILL)
        except ProcessLookupError:
            pass
        self.process.wait()

    def send(self, method, **parameters):
        self.count += 1
        self.socket.send(json.dumps({"id": self.count, "method": method, "params": parameters}))
        while True:
            message = json.loads(self.socket.recv())
            if message.get("method") == "log.entryAdded":
                self.errors += [message["params"]["text"]] * (message["params"]["level"] == "error")
            elif message.get("id") == self.count:
                assert message["type"] == "success", message
                return message["result"]

    def run(self, script, *values):
        """The value of the body of a function, which may await, and has its arguments in `a`."""
        answer = self.send(
            "script.evaluate", target={"context": self.context}, awaitPromise=True,
            expression=f"(async a => {{ {script} }})({json.dumps(values)})"
                       ".then(value => JSON.stringify(value ?? null))")
        assert answer["type"] == "success", answer["exceptionDetails"]["text"]
        return json.loads(answer["result"]["value"])

    def settle(self):
        """Waits until the page is drawn at its final size."""
        self.run("for (let k = 0; k < 3; ++k) await new Promise(requestAnimationFrame);")

    def go(self, address):
        self.send("browsingContext.navigate", context=self.context, url=address, wait="complete")

    def open(self, page, fragment="", width=1240, height=900):
        self.go("about:blank")
        self.send("browsingContext.setViewport", context=self.context,
                  viewport={"width": width, "height": height})
        self.go(Path(page).resolve().as_uri() + fragment)
        self.settle()
        assert self.run("return document.body.dataset.state") == "drawn", self.errors

    def back(self, fragment):
        """Presses Back, which must lead to this fragment."""
        def is_there():
            try:
                return self.run("return location.hash === a[0] && document.body?.dataset.state",
                                fragment)
            except AssertionError:
                return False  # It is between two pages.

        self.send("browsingContext.traverseHistory", context=self.context, delta=-1)
        until(is_there, fragment)
        self.settle()

    def texts(self, selector):
        return self.run("return [...document.querySelectorAll(a[0])].map(e => e.textContent)",
                        selector)

    def text(self, selector):
        return " ".join(self.texts(selector))

    def value(self, name):
        return self.run("return document.querySelector(`[name=${a[0]}]`).value", name)

    def choose(self, name, value):
        """Picks from a menu. A browser without a window cannot open one."""
        self.run("""const menu = document.querySelector(`[name=${a[0]}]`);
                    menu.value = a[1];
                    if (menu.value !== a[1]) throw Error(`no option ${a[1]}`);
                    menu.dispatchEvent(new Event('change'));""", name, value)

    def place(self, selector, across=0.5, down=0.5):
        """Scrolls to an element, and returns the pixel at these shares of its size."""
        self.run("document.querySelector(a[0]).scrollIntoView({block: 'center', inline: 'center'})",
                 selector)
        self.settle()
        return self.run("""const box = document.querySelector(a[0]).getBoundingClientRect();
                           return {x: Math.round(box.x + a[1] * box.width),
                                   y: Math.round(box.y + a[2] * box.height)};""",
                        selector, across, down)

    def _act(self, kind, actions):
        self.send("input.performActions", context=self.context,
                  actions=[{"type": kind, "id": kind, "actions": actions}])
        self.settle()

    def point(self, selector, *shares):
        self._act("pointer", [{"type": "pointerMove", **self.place(selector, *shares)}])

    def drag(self, selector, start, end):
        moves = [{"type": "pointerMove", **self.place(selector, *at)} for at in [start, end]]
        self._act("pointer", [moves[0], {"type": "pointerDown", "button": 0}, moves[1],
                              {"type": "pointerUp", "button": 0}])

    def click(self, selector, *shares):
        self._act("pointer", [{"type": "pointerMove", **self.place(selector, *shares)},
                              {"type": "pointerDown", "button": 0},
                              {"type": "pointerUp", "button": 0}])

    def press(self, *chords):
        """Keys such as "a", "Enter" or "Shift Right"."""
        actions = []
        for chord in chords:
            keys = [KEYS.get(key, key) for key in chord.split() or " "]
            actions += [{"type": "keyDown", "value": key} for key in keys]
            actions += [{"type": "keyUp", "value": key} for key in reversed(keys)]
        self._act("key", actions)

    def save(self, selector):
        """Clicks a button, and returns the name and the content of the file that it saves."""
        def saved():
            files = list(self.downloads.iterdir())
            is_whole = len(files) == 1 and files[0].suffix in [".csv", ".svg", ".png"]
            return is_whole and files[0].stat().st_size > 0 and files[0]

        self.click(selector)
        file = until(saved, "a file")
        content = file.read_bytes()
        file.unlink()
        return file.name, content

    def screenshot(self, file):
        data = self.send("browsingContext.captureScreenshot", context=self.context,
                         origin="document")["data"]
        Path(file).write_bytes(base64.b64decode(data))
