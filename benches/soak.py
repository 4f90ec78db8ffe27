#!/usr/bin/env python3
"""Crawls a portal while its agenda is edited and its API fails. Needs Linux; see docs/performance.md."""

import argparse
import itertools
import json
import random
import statistics
import sys
import tempfile
import threading
import time
from collections import Counter
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import urlencode

from agenda import VENUES, Generator
from api import Api, Fault
from servers import Parvis, build

CRAWLERS = 8
FAULTS: list[Fault | None] = [None, "down", None, "hang", None, "cut", None, "html"]
SECONDS_PER_FAULT = 20
# Descriptions that are costly to parse, or that a parser blows up.
AWKWARD_TEXTS = [">" * 60_000, "<p>" + "".join(f"<b a={n}>" for n in range(500)) + "<p>x" * 1_375, "*a **b " * 9_000]
# How far the last fifth of the run may be above the second, once the caches are full.
MOST_GROWTH = 1.1


class Crawl:
    def __init__(self, parvis: Parvis, generator: Generator, slugs: list[str]) -> None:
        self.parvis, self.generator, self.slugs = parvis, generator, slugs
        self.edited_slugs = slugs[:1]
        self.answers: Counter[int] = Counter()
        self.failures: list[str] = []
        self.slowest_health = 0.0
        self.has_ended = threading.Event()

    def request(self, dice: random.Random) -> tuple[str, int]:
        """A path, and the status that it must lead to."""
        filters, search = urlencode(self.generator.filters()), urlencode(self.generator.search())
        venue, month = dice.randint(1, VENUES), self.generator.today.strftime("%Y-%m")
        weights = {
            ("/", 200): 20,
            (f"/?{filters}", 200): 20,
            (f"/?{search}", 200): 20,
            (f"/events/{dice.choice(self.slugs)}", 200): 30,
            (f"/events/{dice.choice(self.edited_slugs)}", 200): 2,
            (f"/events/{dice.choice(self.slugs)}.ics", 200): 2,
            (f"/events/never-{dice.random()}", 404): 0.2,
            (f"/calendar/{month}?{filters}", 200): 2,
            (f"/map.json?{filters}", 200): 2,
            (f"/events.json?facets=1&{search}", 200): 2,
            (f"/events.{dice.choice(['ics', 'rss', 'csv', 'xlsx'])}?locationUid={venue}", 200): 1,
            (f"/api/{dice.choice(['event', 'entity'])}/?{search.replace('search', 'q', 1)}", 200): 2,
            ("/venues", 200): 1,
            ("/sitemap.xml", 200): 0.02,
            ("/events.ics", 200): 0.005,
            ("/health", 200): 2,
        }
        return dice.choices(list(weights), list(weights.values()))[0]

    def run(self, seed: int) -> None:
        dice, client = random.Random(seed), HTTPConnection("127.0.0.1", self.parvis.port, timeout=60)
        while not self.has_ended.is_set():
            (path, expected), started = self.request(dice), time.monotonic()
            try:
                client.request("GET", path, headers={"Accept-Encoding": dice.choice(["gzip", "identity"])})
                answer = client.getresponse()
                while answer.read(1 << 20):
                    pass
            except (OSError, HTTPException) as fault:
                self.failures.append(f"{path}: {fault!r}")
                client.close()
                continue
            self.answers[answer.status] += 1
            is_renamed = answer.status == 301 and path.startswith("/events/")
            if answer.status != expected and not is_renamed:
                self.failures.append(f"{path}: {answer.status}")
            if path == "/health":
                self.slowest_health = max(self.slowest_health, time.monotonic() - started)


def disturb(api: Api, crawl: Crawl, second: int) -> None:
    """One edit a second, and a change of fault now and then."""
    api.fault = FAULTS[second // SECONDS_PER_FAULT % len(FAULTS)]
    if second % 10 == 0:
        crawl.edited_slugs.append(api.edit_oldest(longDescription=AWKWARD_TEXTS[second // 10 % len(AWKWARD_TEXTS)]))
    elif second % 10 == 5:
        api.edit_oldest(slug=f"renamed-{second}")
    else:
        api.edit_oldest(title=crawl.generator.text(5))


def watch(api: Api, crawl: Crawl, seconds: int, cap: int) -> list[float]:
    """Returns the portal's memory at each second. It stops as soon as the peak is over the cap."""
    megabytes: list[float] = []
    deadline = time.monotonic() + seconds
    for second in itertools.count():
        if time.monotonic() > deadline:
            break
        disturb(api, crawl, second)
        time.sleep(1)
        megabytes.append(crawl.parvis.megabytes("VmRSS"))
        if crawl.parvis.megabytes("VmHWM") > cap:
            crawl.failures.append(f"memory went over {cap} MB after {second} s")
            break
    return megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=10_000)
    parser.add_argument("--seconds", type=int, default=600)
    parser.add_argument("--cap", type=int, default=384, help="on the portal's peak memory, in MB")
    arguments = parser.parse_args()
    build()

    generator = Generator()
    events = [generator.event(uid) for uid in range(1, arguments.events + 1)]
    api = Api(generator.settings(), events)
    with tempfile.TemporaryDirectory() as folder, Parvis(Path(folder), api.variables()) as parvis:
        crawl = Crawl(parvis, generator, [json.loads(event)["slug"] for event in events])
        crawlers = [threading.Thread(target=crawl.run, args=(seed,), daemon=True) for seed in range(CRAWLERS)]
        for crawler in crawlers:
            crawler.start()
        megabytes = watch(api, crawl, arguments.seconds, arguments.cap)
        crawl.has_ended.set()
        for crawler in crawlers:
            crawler.join()
        peak, catalogs = parvis.megabytes("VmHWM"), parvis.builds()

    count = len(megabytes)
    fifths = [statistics.median(megabytes[count * n // 5 : count * (n + 1) // 5 + 1]) for n in range(5)]
    if fifths[4] > MOST_GROWTH * fifths[1]:
        crawl.failures.append("memory is not flat")
    print(f"answers by status: {dict(crawl.answers)}, from {catalogs} catalogs")
    print(f"slowest /health: {crawl.slowest_health:.2f} s")
    print(f"memory by fifth of the run: {', '.join(f'{fifth:.0f}' for fifth in fifths)} MB; peak {peak:.0f} MB")
    print(f"{len(crawl.failures)} failures", *crawl.failures[:20], sep="\n")
    sys.exit(bool(crawl.failures))


if __name__ == "__main__":
    main()
