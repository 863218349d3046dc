"""Under `run`, a program gets each signal as often as it would alone."""
# sanitizers: address

import fcntl
import os
import pty
import re
import shlex
import signal
import subprocess
import termios
import time
from pathlib import Path

from harness import GPUNAMES, SCENARIOS, TIMEOUT, Case, environment

PASSED_ON = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGQUIT, signal.SIGUSR1)
# gpunames handles one signal at a time, so when this one arrives all earlier ones have.
LAST = signal.SIGALRM


def status(pid, field):
    return re.search(rf"^{field}:\s*(\S+)", Path(f"/proc/{pid}/status").read_text(), re.M)[1]


class SignalCase(Case):
    def await_status(self, pid, field, pattern):
        deadline = time.monotonic() + TIMEOUT / 4
        while not re.fullmatch(pattern, status(pid, field)):
            self.assertLess(time.monotonic(), deadline, field)
            time.sleep(0.002)

    def begin(self, output):
        self.output = output
        self.program, self.launcher = map(int, self.read_until(r"pids (\d+) (\d+)").groups())

    def read_until(self, pattern):
        while not (found := re.search(pattern, line := self.output.readline())):
            self.assertTrue(line, pattern)
        return found

    def next_signal(self):
        return int(self.read_until(r"signal (\d+)")[1])

    def assert_arrives_once(self, number, send):
        """gpunames is held back until the program has the signal, so that two cannot merge."""
        os.kill(self.launcher, signal.SIGSTOP)
        self.await_status(self.launcher, "State", "T")
        send()
        self.assertEqual(self.next_signal(), number)
        os.kill(self.launcher, signal.SIGCONT)
        self.assert_no_more()

    def assert_no_more(self):
        self.await_status(self.launcher, "ShdPnd", "0+")
        os.kill(self.launcher, LAST)
        self.assertEqual(self.next_signal(), LAST)
        self.await_status(self.program, "ShdPnd", "0+")
        os.kill(self.program, LAST)
        self.assertEqual(self.next_signal(), LAST)


class FromProcesses(SignalCase):
    def run_program(self, *arguments):
        process = self.start(GPUNAMES, "run", "--", SCENARIOS, "prints_signals", *arguments)
        self.begin(process.stdout)
        return process

    def test_to_the_group_and_then_to_gpunames_alone(self):
        self.run_program()
        for number in PASSED_ON:
            self.assert_arrives_once(number, lambda: os.killpg(self.launcher, number))
            os.kill(self.launcher, number)
            self.assertEqual(self.next_signal(), number)
            self.assert_no_more()

    def test_a_program_that_has_left_the_group_still_gets_it(self):
        self.run_program("own_group")
        self.addCleanup(os.kill, self.program, signal.SIGKILL)
        os.killpg(self.launcher, signal.SIGTERM)
        self.assertEqual(self.next_signal(), signal.SIGTERM)
        self.assert_no_more()

    def test_only_one_process_goes_by_our_name_and_none_outlives_us(self):
        process = self.run_program()
        children = Path(f"/proc/{self.launcher}/task/{self.launcher}/children").read_text().split()
        (watcher,) = set(children) - {str(self.program)}
        for name in ("comm", "cmdline"):
            self.assertNotIn("gpunames", Path(f"/proc/{watcher}/{name}").read_text())
        process.kill()
        os.kill(self.program, signal.SIGKILL)
        process.communicate(timeout=TIMEOUT)  # The pipes end with the last process that has them.


class FromATerminal(SignalCase):
    def test_keys_and_job_control(self):
        keys, terminal = pty.openpty()
        shell = subprocess.Popen(
            ["bash", "--norc", "--noediting", "-i"], stdin=terminal, stdout=terminal,
            stderr=terminal, cwd=self.folder, env=environment(), start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        os.close(terminal)
        self.addCleanup(self.stop, shell)
        command = shlex.join([str(GPUNAMES), "run", "--", str(SCENARIOS), "prints_signals"])
        os.write(keys, f"{command}\n".encode())
        with open(keys, errors="replace") as output:
            self.begin(output)
            try:
                self.press_keys(keys)
            finally:
                os.killpg(self.launcher, signal.SIGKILL)

    def press_keys(self, keys):
        os.write(keys, b"\x1a")
        self.read_until("Stopped")
        self.await_status(self.program, "State", "T")
        os.write(keys, b"fg\n")
        self.await_status(self.program, "State", "[RS]")
        for key, number in ((b"\x03", signal.SIGINT), (b"\x1c", signal.SIGQUIT)) * 3:
            os.write(keys, key)
            self.assertEqual(self.next_signal(), number)
            self.assert_no_more()
