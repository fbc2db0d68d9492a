"""Receives a stream, a test pattern or packets, and checks whether the data is complete."""

import contextlib
import time

from ..common import display, files
from ..devices.device import Device
from ..recordings.recording import Recording
from ..sockets.endpoint import Endpoint
from ..sockets.outlets import KissOutlet, UdpOutlet
from . import reception
from .assembly import Assembly, set_aside
from .collectors import PacketForwarder, StreamCollector
from .diagnosis import diagnose
from .modes import ModeResult, are_several, fastest
from .monitor import Seen
from .outcome import Outcome, PacketOutcome, Status, StreamOutcome
from .request import Request

# With a device, rx waits this long for another repetition, plus the duration of a few frames.
REPETITION_WAIT_SECONDS = 1.5
# A device cannot wait, so a KISS client that reads nothing for this long is disconnected.
STALLED_CLIENT_SECONDS = 0.5


def receive(request: Request, show: reception.Show) -> Outcome:
    if request.endpoint is None:
        return _receive_stream(request, show)
    return _forward_packets(request, request.endpoint, show)


def _receive_stream(request: Request, show: reception.Show) -> StreamOutcome:
    """Runs until the file is complete, the source ends, or a live transmission ends.

    The received data is also kept after Ctrl-C or a failure.
    """
    output = request.output
    with reception.opened(request) as graph, contextlib.ExitStack() as stack:
        file = stack.enter_context(files.open_output(output))
        final = output if output and files.is_on_disk(output) else None
        assembly = Assembly(file, stack)
        collector = StreamCollector(graph, graph.deframer, assembly, request)

        def has_all() -> bool:
            is_over = isinstance(request.source, Device) and _has_ended(collector, graph.seen)
            return not request.follows and (is_over or not collector.gaps())

        whole, partial = False, None
        try:
            failure, is_interrupted = graph.receive(collector, show, has_all, final is not None)
            assembly.finish()
            status, gaps, stream = graph.status(), collector.gaps(), collector.stream()
            fits_hash = bool(gaps) or stream.hash in (None, assembly.hash.stream_id)
            is_mixed = stream.is_contradicted or not fits_hash
            # With --follow, a stream whose only frame was lost leaves no gap in the output.
            may_lack_more = stream.cut_off or (request.follows and status.frames_lost)
            whole = not (gaps or is_mixed or may_lack_more)
        finally:
            if file is not None and final is not None and not whole:
                partial = set_aside(file, final, assembly.received > 0)
    modes = _results(graph.seen, status, request)
    is_test = status.pattern_bits > 0 and output is None and status.bytes == 0
    if is_test:
        whole, gaps = status.frames_lost == 0, []
    # A sweep is meant to lose the frames of its fastest modes.
    is_success = whole or (is_test and are_several(modes) and fastest(modes) is not None)
    # The signal needs no diagnosis if every frame was good and the gaps have another cause.
    has_cause = is_interrupted or is_mixed or stream.refused_size or stream.cut_off
    is_clean = status.frames_good and not status.frames_lost
    is_explained = is_success or failure or (is_clean and (has_cause or not status.bytes))
    return StreamOutcome(
        status=status,
        whole=whole,
        is_success=is_success,
        failure=failure,
        is_interrupted=is_interrupted and isinstance(request.source, Recording),
        seen=graph.seen,
        modes=modes,
        diagnosis=None if is_explained else diagnose(graph.seen, request),
        gaps=gaps,
        is_mixed=is_mixed,
        partial_file=partial,
        saw_another_transmission=stream.saw_another,
        refused_size=stream.refused_size,
        restarts=stream.followed,
        cut_off=stream.cut_off,
    )


def _has_ended(collector: StreamCollector, seen: Seen) -> bool:
    """Returns whether the stream has ended or been replaced, and no repetition has followed."""
    last_frame_at, stream = collector.last_frame_at, collector.stream()
    if last_frame_at is None or not (
        stream.length >= 0 or stream.saw_another or stream.refused_size
    ):
        return False
    return (
        time.monotonic() - last_frame_at > REPETITION_WAIT_SECONDS + 4 * seen.settings.frame_seconds
    )


def _forward_packets(request: Request, endpoint: Endpoint, show: reception.Show) -> PacketOutcome:
    """Runs until the source ends, or until Ctrl-C."""
    with reception.opened(request) as graph, contextlib.closing(_outlet(request, endpoint)) as out:
        forwarder = PacketForwarder(graph, graph.deframer, out.send)
        failure, _ = graph.receive(forwarder, show, lambda: False, is_output_safe=True)
        status = graph.status()
    is_clean = status.frames_good > 0 and not (status.frames_lost or status.packets_lost)
    whole = is_clean and status.packets > 0 and not forwarder.dropped
    return PacketOutcome(
        status=status,
        whole=whole,
        is_success=whole,
        failure=failure,
        is_interrupted=False,  # Packets have no end, so Ctrl-C is the normal way to stop.
        seen=graph.seen,
        modes=_results(graph.seen, status, request),
        diagnosis=None if is_clean or failure else diagnose(graph.seen, request),
        dropped=forwarder.dropped,
        cause_of_drops=forwarder.cause,
    )


def _outlet(request: Request, endpoint: Endpoint) -> UdpOutlet | KissOutlet:
    if endpoint.protocol == "udp":
        return UdpOutlet(endpoint)
    is_live = isinstance(request.source, Device)
    outlet = KissOutlet(endpoint, STALLED_CLIENT_SECONDS if is_live else None)
    doing = "listening" if is_live else "waiting for a client"
    display.warn("rx", f"{doing} on {outlet.endpoint}")
    if not is_live:
        outlet.wait_for_client()
    return outlet


def _results(seen: Seen, status: Status, request: Request) -> list[ModeResult]:
    seen.count_missing_frames(status.frames_lost)
    results = (ModeResult.of(tally, request.decoder) for tally in seen.modes.values())
    return sorted(results, key=lambda mode: mode.bits_per_second)
