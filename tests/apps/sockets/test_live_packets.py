"""tx and rx between sockets on the loopback address."""

import json
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest

from bmpgmdd._apps.main import main
from bmpgmdd._apps.sockets import kiss
from gnuradio import blocks, bmpgmdd, gr
from gnuradio.bmpgmdd import _blocks
from helpers import cli, cli_json, command, megabytes_grown, random_bytes
from sockets import LOOPBACK, listening

PACKETS = [random_bytes(size, size) for size in (50, 1, 0, 1316, 391, 20_000, 3, 3, 3)]


def interrupt(process):
    process.send_signal(signal.SIGINT)
    out, errors = process.communicate(timeout=30)
    assert process.returncode == 0, errors
    return json.loads(out)


@pytest.mark.parametrize("air", [[], ["--air", 2]])
def test_datagrams_come_out_one_for_one_while_both_commands_run(udp, air):
    link = ["--code", "64,57", "--modulation", "qpsk", "--sps", 2]
    with listening("tx", "--udp", 0, "--to", "-", *link, *air) as (tx, address):
        flags = ["--from", "-", "--udp", udp.getsockname()[1], *(link if air else link[-2:])]
        pipes = {"stdin": tx.stdout, "stdout": subprocess.PIPE}
        with subprocess.Popen(command("rx", *flags, "--json"), **pipes) as rx:
            try:
                for packet in PACKETS:
                    udp.sendto(packet, address)
                    assert udp.recv(1 << 16) == packet
            finally:
                tx.send_signal(signal.SIGINT)
            result = json.loads(rx.communicate(timeout=30)[0])
    assert (rx.returncode, result["packets"], result["air"]) == (0, len(PACKETS), 2 if air else 3)


def test_kiss_clients_exchange_packets_and_malformed_frames_are_counted():
    with listening("tx", "--kiss", 0, "--to", "air.sigmf-data", "--sps", 2) as (tx, address):
        with socket.create_connection(address) as client:
            frames = [kiss.encode(packet) for packet in PACKETS]
            client.sendall(b"".join([*frames[:2], b"\0a\xdbb\xc0\x01\x32", *frames[2:], b"\0cut"]))
            client.shutdown(socket.SHUT_WR)
            assert client.recv(1) == b""  # tx closes its side when it has read everything.
        sent = interrupt(tx)
    assert (sent["packets"], sent["packets_dropped"], sent["malformed"]) == (len(PACKETS), 0, 2)

    with listening("rx", "--from", "air.sigmf-data", "--kiss", 0) as (rx, address):
        with socket.create_connection(address) as client:
            client.sendall(b"\xc0\x01\x32\xc0")
            assert client.makefile("rb").read() == b"".join(frames)
        assert rx.wait(30) == 0


def test_max_delay_drops_and_counts_what_an_overloaded_link_cannot_send_in_time(udp):
    link = ["--code", "64,57", "--rate", "200k", "--sps", 2, "--max-delay", 0.3]
    with listening("tx", "--udp", 0, "--to", "air.sigmf-data", *link) as (tx, address):
        started = time.monotonic()
        for number in range(200):
            udp.sendto(bytes([number]) * 391, address)
            time.sleep(0.004)
        sent, seconds = interrupt(tx), time.monotonic() - started
    assert sent["packets"] + sent["packets_dropped"] == 200
    # All 200 frames would take 10 seconds. The last one that is sent starts within the limit.
    assert 0.3 < Path("air.sigmf-data").stat().st_size / 8 / 200e3 < seconds + 0.3 + 0.1
    result = cli_json("rx", "--from", "air.sigmf-data", "--udp", udp.getsockname()[1])
    assert (result["packets"], result["packets_lost"]) == (sent["packets"], 0)


def test_after_ctrl_c_every_packet_that_counts_as_sent_is_on_the_air(udp):
    radio = ["--device", "driver=file_radio,path=air.cf32,queue=500000", "--freq", "433M"]
    with listening("tx", "--udp", 0, *radio, "--sps", 2) as (tx, address):
        for _ in range(200):
            udp.sendto(bytes(1000), address)
        sent = interrupt(tx)
    assert sent["packets"] + sent["packets_dropped"] == 200 and sent["packets_dropped"] > 0
    flags = ["--from", "air.cf32", "--sps", 2, "--udp", udp.getsockname()[1]]
    assert cli_json("rx", *flags)["packets"] == sent["packets"] > 0


def test_a_port_that_is_taken_is_named(udp):
    port = udp.getsockname()[1]
    assert f"{LOOPBACK}:{port}" in cli("tx", "--udp", port, "--to", "air", status=2).errors
    assert not Path("air").exists()


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--udp 65536", "--udp"),
        ("--kiss localhost", "--kiss"),
        ("--udp 0 --repeat 2", "--repeat"),
        ("--test-pattern --max-delay 1", "--max-delay"),
        ("--udp 0 --sweep", "--sweep"),
        ("--test-pattern --sweep --air 2", "--air 3"),
        ("--test-pattern --air 1 --modulation 8psk", "format 3"),
    ],
)
def test_flags_that_do_not_go_together_are_refused_by_name(flags, named, capsys, monkeypatch):
    monkeypatch.setattr("signal.signal", lambda *_: None)
    assert main(["tx", "--to", "air", *flags.split()]) == 2
    assert named in capsys.readouterr().err


def test_the_memory_of_rx_does_not_grow_with_the_packets(udp):
    graph, sink = gr.top_block(), blocks.file_sink(gr.sizeof_gr_complex, "air.cf32")
    transmitter = bmpgmdd.transmitter(modulation="16qam", sps=2, source="pdus")
    graph.connect(transmitter, sink)
    for _ in range(300_000):
        _blocks.post_packet(transmitter._framer, b"x")
    _blocks.end_packets(transmitter._framer, 100)
    graph.run()
    sink.close()
    flags = f"rx --from air.cf32 --sps 2 --udp {udp.getsockname()[1]} --seconds"
    script = "from bmpgmdd._apps.main import main\ndef work(): assert main('{} {}'.split()) == 0"
    # A third of the recording is enough to fill every buffer.
    third, whole = (megabytes_grown(script.format(flags, seconds)) for seconds in (1.5, 5))
    assert whole < third + 8
