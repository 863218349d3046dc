"""What the server of `view` gives, and to whom."""
# sanitizers: address

import http.client
import os
import signal
from pathlib import Path
from urllib.parse import urlsplit

from harness import DEMO, GPUNAMES, Case, strict_json
from page_data import page_data


class Server(Case):
    def setUp(self):
        super().setUp()
        self.record(DEMO)

    def serve(self, *flags, env=None):
        self.server = self.start(GPUNAMES, "view", self.capture, *flags, env=env)
        self.url = urlsplit(self.server.stdout.readline().strip())

    def ask(self, path, method="GET", **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.url.port)
        self.addCleanup(connection.close)
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        return response.status, response.read().decode()

    def test_it_needs_the_token_and_our_host_and_only_reads(self):
        self.serve("--no-browser")
        path = self.url.path
        self.assertRegex(path, r"^/[0-9a-f]{32}/$")
        self.assertEqual(strict_json(self.ask(path + "data.json")[1])["leaked"]["count"], 26)
        self.assertEqual(self.ask(path, Host=f"localhost:{self.url.port}")[0], 200)
        for other in ("/", "/data.json", path[:-2] + "x/data.json", path[:-1]):
            self.assertEqual(self.ask(other)[0], 403)
        for host in ("example.test", "localhost.example.test", "127.0.0.1:1.example.test", ""):
            self.assertEqual(self.ask(path + "data.json", Host=host)[0], 403)
        self.assertEqual(self.ask(path + "../" + self.capture_file().name)[0], 404)
        self.assertEqual(self.ask(path + "data.json", "POST")[0], 405)
        self.server.send_signal(signal.SIGINT)
        self.assertEqual(self.server.wait(), 0)
        self.serve("--no-browser")
        self.assertNotEqual(self.url.path, path)

    def test_it_listens_on_loopback_alone_and_says_if_its_port_is_taken(self):
        self.serve("--no-browser")
        sockets = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
        listening = [fields[1].split(":") for fields in sockets if fields[3] == "0A"]
        self.assertEqual([host for host, port in listening if int(port, 16) == self.url.port],
                         ["0100007F"])
        self.assert_one_line(self.gpunames("view", self.capture, "--port", self.url.port, status=1),
                             "in use")
        self.assert_one_line(self.gpunames("view", self.capture, "--port", "70000", status=2),
                             "0 to 65535")

    def test_it_opens_the_browser(self):
        os.mkfifo(self.folder / "opened")
        browser = self.folder / "browser"
        browser.write_text('#!/bin/sh\nprintf %s "$1" >opened\n')
        browser.chmod(0o700)
        self.serve(env={"BROWSER": str(browser)})
        self.assertEqual((self.folder / "opened").read_text(), self.url.geturl())

    def test_it_answers_about_a_frame_and_a_range(self):
        (self.folder / "known.supp").write_text("name=crate/*\n")
        self.serve("--no-browser", "--suppressions", "known.supp")

        def answer(question):
            return strict_json(self.ask(self.url.path + question)[1])

        (frame,) = answer("frame.json?process=0&frame=7")["explained"]
        self.assertEqual(frame["duration_ns"],
                         self.one(self.query("frames"), frame=7)["duration_ns"])
        data = answer("data.json")
        self.assertEqual((data["leaked"]["count"], data["suppressed"]), (1, 25))
        middle = frame["start_ns"]
        total = self.one(self.query("memory", "--at", f"{middle / 1e6:.6f}ms"), kind="total")
        moments = answer(f"memory.json?process=0&from=0&to={middle}")["moments"]
        self.assertEqual([moment["bound"] for moment in moments], [0, total["bound"]])
        self.assertEqual(answer("pulse.json"), answer("pulse.json"))
        for question in ("frame.json", "frame.json?process=1&frame=7",
                         "frame.json?process=0&frame=7000", "frame.json?process=0&frame=-1",
                         "memory.json?process=0&from=2&to=1", "memory.json?process=0&from=1"):
            self.assertEqual(self.ask(self.url.path + question)[0], 404, question)

    def test_the_overview_gets_its_part_of_a_reading_first(self):
        self.serve("--no-browser")
        first, again, whole, later = (
            strict_json(self.ask(self.url.path + question)[1]) for question in
            ("overview.json", "overview.json", "data.json?after=0", "overview.json"))
        self.assertEqual((again, later), (first, whole))
        self.assertTrue(first.pop("partial"))
        self.assertEqual({"rows", "spans", "calls", "labels"} & set(first), set())
        for key in ("words", "sites", "notes", "left_out"):
            self.assertLessEqual(len(first.pop(key)), len(whole[key]))
        self.assertEqual(first, {key: whole[key] for key in first})
        self.assertEqual(whole, page_data(self) | {"reading": 1})

    def test_a_capture_that_has_gone_is_an_error(self):
        self.serve("--no-browser")
        self.capture_file().unlink()
        status, text = self.ask(self.url.path + "data.json")
        self.assertEqual(status, 503)
        self.assertIn("is not a capture", text)
