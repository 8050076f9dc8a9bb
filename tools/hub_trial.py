"""Have learners run a chapter at once on a trial hub, and measure their memory.

Usage, as root on Linux: python tools/hub_trial.py ACCOUNTS CHAPTER [CHAPTER ...]

The hub is docs/jupyterhub_config.py on this machine. ACCOUNTS has a line "name:password" for each
trial account. Everyone runs the first chapter; the first learner then runs each of the others.
"""

import contextlib
import json
import os
import pwd
import sys
import time
import uuid
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import numpy as np
import requests
import websocket

HUB = "127.0.0.1:8000"
PATIENCE = 400


class Learner:
    def __init__(self, name: str, password: str) -> None:
        self.name, self.password, self.web = name, password, requests.Session()
        self.web.trust_env = False
        self.uid = pwd.getpwnam(name).pw_uid

    def log_in(self, password: str) -> int:
        url = f"http://{HUB}/hub/login"
        self.web.get(url, timeout=PATIENCE)
        form = {"username": self.name, "password": password, "_xsrf": self.web.cookies["_xsrf"]}
        return self.web.post(url, form, allow_redirects=False, timeout=PATIENCE).status_code

    def start(self) -> None:
        assert self.log_in(self.password) == 302
        self.web.get(f"http://{HUB}/hub/spawn", timeout=PATIENCE)
        for _ in range(PATIENCE // 2):
            page = self.web.get(f"http://{HUB}/user/{self.name}/lab", timeout=PATIENCE)
            if page.ok and "/hub/" not in page.url:
                return
            time.sleep(2)
        raise TimeoutError(f"{self.name}'s server did not start")

    def api(self, method: str, path: str, body: object = None) -> dict:
        token = self.web.cookies.get("_xsrf", path=f"/user/{self.name}/")
        url, headers = f"http://{HUB}/user/{self.name}/api/{path}", {"X-XSRFToken": token}
        reply = self.web.request(method, url, json=body, headers=headers, timeout=PATIENCE)
        reply.raise_for_status()
        return reply.json() if reply.content else {}

    def run(self, chapter: str) -> str:
        """Run every cell of the learner's own copy, and leave its kernel alive."""
        cells = self.api("GET", f"contents/{chapter}.ipynb")["content"]["cells"]
        kernel = self.api("POST", "kernels", {"name": "python3"})["id"]
        url = f"{HUB}/user/{self.name}/api/kernels/{kernel}/channels"
        cookie = self.web.prepare_request(requests.Request("GET", f"http://{url}")).headers[
            "Cookie"
        ]
        socket = websocket.create_connection(
            f"ws://{url}", PATIENCE, cookie=cookie, http_no_proxy=["127.0.0.1"]
        )
        for source in (cell["source"] for cell in cells if cell["cell_type"] == "code"):
            header = {"msg_id": uuid.uuid4().hex, "msg_type": "execute_request", "version": "5.3"}
            message = {"header": header, "parent_header": {}, "metadata": {}, "channel": "shell"}
            socket.send(json.dumps(message | {"content": {"code": source, "silent": False}}))
            while True:
                frame = socket.recv()
                if isinstance(frame, str) and (reply := json.loads(frame))["channel"] == "shell":
                    break
            assert reply["content"]["status"] == "ok", reply["content"]
        socket.close()
        return kernel


def memory(learners: list[Learner]) -> np.ndarray:
    """For each learner, the MiB that their processes hold: proportional (PSS) and private."""
    totals = {learner.uid: np.zeros(2) for learner in learners}
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError, KeyError):
            total = totals[process.stat().st_uid]
            lines = (process / "smaps_rollup").read_text("ascii").splitlines()[1:]
            size = {line.split(":")[0]: int(line.split()[1]) / 1024 for line in lines}
            total += size["Pss"], size["Private_Clean"] + size["Private_Dirty"]
    return np.array(list(totals.values()))


def measured(label: str, learners: list[Learner], action, *arguments: str) -> list:
    start, peak = time.monotonic(), memory(learners)
    with ThreadPoolExecutor(len(learners)) as pool:
        jobs = [pool.submit(action, learner, *arguments) for learner in learners]
        while wait(jobs, timeout=0.5).not_done:
            peak = np.maximum(peak, memory(learners))
    results, after = [job.result() for job in jobs], memory(learners)
    print(
        f"{label}: {len(learners)} at once in {time.monotonic() - start:.0f} s at load "
        f"{os.getloadavg()[0]:.0f}. MiB each: PSS {after[:, 0].mean():.0f}, private "
        f"{after[:, 1].mean():.0f}, highest PSS {np.maximum(peak, after)[:, 0].max():.0f}",
        flush=True,
    )
    return results


def check_copies(learners: list[Learner], chapter: str) -> None:
    """Each learner saves their name in the chapter, and finds only their own there."""
    path = f"contents/{chapter}.ipynb"
    for learner in learners:
        model = learner.api("GET", path)
        model["content"]["metadata"]["trial"] = learner.name
        learner.api("PUT", path, model)
    for learner in learners:
        assert learner.api("GET", path)["content"]["metadata"]["trial"] == learner.name
    first, second = learners[:2]
    visit = first.web.get(f"http://{HUB}/user/{second.name}/lab", timeout=PATIENCE)
    assert visit.status_code in (403, 404), visit.status_code
    print(f"Copies are separate. Another learner's address gives {visit.status_code}.")


def main(accounts: str, chapter: str, *others: str) -> None:
    lines = Path(accounts).read_text("utf-8").splitlines()
    learners = [Learner(*line.split(":", 1)) for line in lines]
    assert learners[0].log_in("not the password") == 403
    print("A wrong password is refused.")
    measured("Logging in", learners, Learner.start)
    kernels = measured(chapter, learners, Learner.run, chapter)
    check_copies(learners, chapter)
    for other in others:
        learners[0].api("DELETE", f"kernels/{kernels[0]}")
        kernels = measured(other, learners[:1], Learner.run, other)


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 2 else sys.exit(__doc__)
