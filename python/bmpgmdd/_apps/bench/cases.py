"""The cases of `bench`. A rate is in information bits per second, or LLRs for an LLR block.

The peer of a case is the case that its speed is compared with. Users select cases by name, and
stored results use the names, so the names must not change.
"""

import statistics
import time
import timeit
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from bmpgmdd import _core
from bmpgmdd._algorithms import AUTO, DEFAULT_ALGORITHM, find
from bmpgmdd._codes import DEFAULT_CODE, FrameCode, ProductCode, as_code, is_continuous
from bmpgmdd._decoder import Decoder
from bmpgmdd._simulation.modulation import BPSK, check_ebn0
from gnuradio.bmpgmdd import _coding

from . import chains, checks, estimator, flowgraphs, packets, radio

PEER = "fec.cc_decoder"
MAIN = "bmp-gmdd"
HEADLINE = "bmp-gmdd, in a flowgraph"
CACHED = "bmp-gmdd, frame in cache"
EBN0_DB = 4.6
PURE_NOISE_DB = -30
PROTECTED = "256,239:crc32:scrambled"
STAIRCASE = "256,239:staircase=64"
ENDLESS_STAIRCASE = "256,239:staircase:continuous"
OFEC = "ofec:continuous"
OFEC_THRESHOLD_DB = 3.86  # where the channel's BER is the standard's 2.0e-2

# This many blocks at each end of a stream are decoded and timed, but may have errors.
_ENDS = 24

# Each Eb/N0 is 0.2 dB above the point where the code reaches a BER of 1e-6.
OTHER_CODES = {
    "64,57": 5.07,
    "128,113": 4.01,
    "512,493": 5.26,
    "241,224": 4.55,
    "256,231": 4.22,
    "512,475": 4.66,
}

# Each Eb/N0 is about 0.3 dB above the point where the code's best decoder reaches a BER of 1e-6.
CODES_FOR_AUTO = {"64,51": 2.8, "128,113": 3.2, "512,493": 4.7}

# Each entry has the arguments of gr-fec's TPC, and an Eb/N0 in dB.
GR_FEC_CODES = {
    "63,57": (([0x43], [0x43], 57, 57, 0, 0), 3.5),
    "255,247": (([0x11D], [0x11D], 247, 247, 0, 0), 4.6),
    "gr-fec's default": (([3], [43], 26, 6, 9, 3), 5.0),
}


@dataclass(frozen=True)
class Case:
    name: str
    against: str | None
    measure: Callable[[], float]


class Suite:
    """Builds the cases. Each measurement uses new frames, which are too many for the cache."""

    def __init__(self, size: int, seed: int) -> None:
        self._size, self._seed, self._next_frame = size, seed, 0
        self._code = as_code(DEFAULT_CODE)

    def single(
        self, code: str = DEFAULT_CODE, algorithm: str = DEFAULT_ALGORITHM, ebn0: float = EBN0_DB
    ) -> list[Case]:
        if find(algorithm).needs_sent:
            raise ValueError(
                f"{algorithm} needs the transmitted codeword, so its speed is meaningless. Choose "
                "another --algorithm"
            )
        measure = self._decoding(code, algorithm, check_ebn0(ebn0), may_fail=True)
        return [self._peer(), Case(f"{algorithm}, {code}, {ebn0:g} dB", PEER, measure)]

    def standard(self) -> list[Case]:
        cases = [
            self._peer(),
            Case(MAIN, PEER, self._decoding()),
            Case("bmp-gmdd, 4.33 dB", MAIN, self._decoding(ebn0_db=4.33)),
            Case(
                "bmp-gmdd, pure noise", MAIN, self._decoding(ebn0_db=PURE_NOISE_DB, may_fail=True)
            ),
            Case("bmp-gmdd, int8 input", MAIN, self._decoding(as_int8=True)),
            Case("bmp-gmdd, two threads", MAIN, self._decoding(threads=2)),
            Case(HEADLINE, PEER, partial(self._in_flowgraph, "bmp-gmdd")),
            Case("bmp-chase, in a flowgraph", PEER, partial(self._in_flowgraph, "bmp-chase")),
            Case("bmp-gmdd, with sync tags", HEADLINE, self._with_sync_tags),
            Case("bmp-gmdd, bytes in and packed out", PEER, self._in_bytes),
            Case("bmp-gmdd, whole simulation", MAIN, self._simulation),
            Case(CACHED, MAIN, lambda: self._cached(decode=True)),
            Case("reading and writing alone", CACHED, lambda: self._cached(decode=False)),
            Case("encoder", MAIN, self._encoding),
            Case("BPSK LLRs", MAIN, self._llrs),
        ]
        cases += [
            Case(f"bmp-gmdd on {name}", MAIN, self._decoding(target=name))
            for name in _core.simd_targets()[1:2]
        ]
        cases += [
            Case(f"bmp-gmdd, {code}, {db} dB", MAIN, self._decoding(code, ebn0_db=db))
            for code, db in OTHER_CODES.items()
        ]
        cases += [
            Case(f"bmp-gmdd, {code}", MAIN, self._decoding(code))
            for code in ("256,239:interleaved", "256,239:aff3ct")
        ]
        cases.append(Case(f"bmp-gmdd, {PROTECTED}", MAIN, self._decoding(PROTECTED)))
        others = ("ibdd", "anchor", "ibdd-sr", "igmdd-sr", "tpd", "bmp-chase")
        # ibdd, anchor and ibdd-sr cannot decode at 4.6 dB, so they get a higher Eb/N0.
        for name, db in [
            *zip(others, (5.25, 5.1, 5.0, 4.6, 4.0, 4.0), strict=True),
            ("bmp-chase", 3.7),
            ("bmp-chase", 4.6),
        ]:
            cases.append(Case(f"{name}, {db} dB", PEER, self._decoding(algorithm=name, ebn0_db=db)))
        for code, db in (("32,26", 3.5), ("64,57", 3.5), ("128,120", 4.0)):
            cases.append(Case(f"tpd, {code}, {db} dB", PEER, self._decoding(code, "tpd", db)))
        for name, (arguments, db) in GR_FEC_CODES.items():
            peer, code = f"fec.tpc_decoder, {name}", str(ProductCode.from_gr_fec(*arguments))
            cases.append(Case(peer, None, self._tpc_peer(arguments, db)))
            cases.append(Case(f"tpd, {name}, {db} dB", peer, self._decoding(code, "tpd", db)))
        for name, product_db, chain_db in (("bmp-gmdd", None, 4.5), ("bmp-chase", 3.85, 3.7)):
            peer = f"{name}, {product_db} dB" if product_db else MAIN
            if product_db:
                cases.append(Case(peer, PEER, self._decoding(algorithm=name, ebn0_db=product_db)))
            measure = self._decoding(STAIRCASE, name, chain_db)
            chain = f"{name}, staircase, {chain_db} dB"
            endless = self._decoding(ENDLESS_STAIRCASE, name, chain_db)
            cases.append(Case(chain, peer, measure))
            cases.append(Case(f"{name}, endless staircase, {chain_db} dB", chain, endless))
        cases += [
            Case(f"{name}, {code}, {db} dB", PEER, self._decoding(code, name, db))
            for name, code, db in (
                (AUTO, OFEC, OFEC_THRESHOLD_DB),
                (AUTO, OFEC, 3.6),
                (AUTO, "ofec=256", 3.91),
                (MAIN, OFEC, 4.5),
                ("ibdd", OFEC, 5.1),
            )
        ]
        cases.append(Case(f"{AUTO}, {OFEC}, in a flowgraph", PEER, self._stream_in_flowgraph))
        frames = max(checks.LEAST_FRAMES, self._size // (8 * self._code.n))
        cases.append(Case("tx, QPSK", PEER, partial(radio.sending, frames)))
        cases += [
            Case(
                "rx, QPSK" + ("" if name == "5 dB" else f", {name}"),
                PEER,
                partial(radio.receiving, frames, name),
            )
            for name in radio.CHANNELS
        ]
        cases.append(
            Case("rx, QPSK, format 3", "rx, QPSK", partial(radio.receiving, frames, "5 dB", air=3))
        )
        return cases + self._automatic() + self._chains() + self._packets() + self._estimator()

    def costs(self, results: list[dict[str, Any]]) -> dict[str, float]:
        """Returns the latency and the set-up time, if the results include the case CACHED."""
        cached_mbps = next((r["mbps"]["median"] for r in results if r["case"] == CACHED), None)
        if cached_mbps is None:
            return {}
        builds = timeit.repeat(lambda: Decoder(self._code), number=1, repeat=9)
        return {
            "microseconds_a_frame": self._code.k / cached_mbps,
            "milliseconds_to_build": 1e3 * statistics.median(builds),
        }

    def _automatic(self) -> list[Case]:
        def case(name: str, ebn0_db: float, **how: Any) -> Case:
            measure = self._decoding(algorithm=AUTO, ebn0_db=ebn0_db, **how)
            return Case(f"{AUTO}, {name}", PEER, measure)

        return [
            *(
                case(f"{db} dB{kind}", db, as_int8=as_int8)
                for as_int8, kind in ((False, ""), (True, ", int8 input"))
                for db in (3.6, 3.75, 4.0, 4.3, 4.6)
            ),
            case("3.4 dB", 3.4, may_fail=True),
            case("pure noise", PURE_NOISE_DB, may_fail=True),
            *(case(f"{code}, {db} dB", db, code=code) for code, db in CODES_FOR_AUTO.items()),
        ]

    def _chains(self) -> list[Case]:
        cases = []
        for estimated, variance in ((False, "variance given"), (True, "variance estimated")):
            how: dict[str, Any] = {"estimated": estimated, "size": self._size, "seed": self._seed}
            cases += [
                Case(
                    f"chain{kind}, {name}, {variance}",
                    MAIN,
                    partial(chains.chain, name, MAIN, as_int8=as_int8, **how),
                )
                for name in chains.CHAINS
                for as_int8, kind in ((False, ""), (True, " in bytes"))
            ]
            cases += [
                Case(
                    f"chain in bytes by {AUTO}, {name}, {variance}",
                    f"{AUTO}, {signal.ebn0_db} dB, int8 input",
                    partial(chains.chain, name, AUTO, as_int8=True, **how),
                )
                for name, signal in chains.FOR_AUTO.items()
            ]
            alone = partial(
                chains.llrs,
                estimated=estimated,
                size=self._size // 4,
                seed=self._seed,
            )
            cases += [
                Case(f"LLR block, {name}, {variance}", MAIN, partial(alone, name))
                for name in chains.LLRS_ALONE
            ]
        return sorted(cases, key=lambda case: case.name.split(",")[0])

    def _packets(self) -> list[Case]:
        cases = []
        for with_llrs, kind in ((False, ""), (True, ", with the LLR block")):
            measure = partial(
                packets.decoding,
                with_llrs=with_llrs,
                ebn0_db=OTHER_CODES[str(packets.CODE)],
                size=self._size // 2,
                seed=self._seed,
            )
            stream = f"stream, {packets.CODE}{kind}"
            cases.append(Case(stream, MAIN, partial(measure, None)))
            cases += [
                Case(f"packets of {size:,} bytes{kind}", stream, partial(measure, size))
                for size in packets.SIZES
            ]
        return cases

    def _estimator(self) -> list[Case]:
        cases = []
        for name in estimator.SIGNALS:
            measure = partial(estimator.llrs, name, size=self._size // 64, seed=self._seed)
            steady = f"estimator, {name}, steady"
            cases.append(Case(steady, None, partial(measure, "steady")))
            cases += [
                Case(f"estimator, {name}, {kind}", steady, partial(measure, kind))
                for kind in estimator.DISTURBANCES
            ]
        return cases

    def _source(self, code: FrameCode, ebn0_db: float) -> Any:
        return _core.FrameSource(
            code._code, None, BPSK.noise_variance(ebn0_db, code.rate), self._seed
        )

    def _next_frames(self, code: FrameCode, fraction: float = 1) -> tuple[int, int]:
        """Returns the first number and the count of a range of frames that no case has used.

        The count is a multiple of eight, so that the information bits fill a whole number of bytes.
        """
        least = checks.LEAST_FRAMES + (2 * _ENDS if is_continuous(code) else 0)
        count = max(least, int(fraction * self._size) // (4 * code.n) // 8 * 8)
        self._next_frame += count
        return self._next_frame - count, count

    def _frames(self) -> tuple[Any, Any]:
        """Returns the information bits of new frames, and the LLRs of their code bits."""
        return self._source(self._code, EBN0_DB).frames(*self._next_frames(self._code))

    def _decoding(
        self,
        code: str = DEFAULT_CODE,
        algorithm: str = DEFAULT_ALGORITHM,
        ebn0_db: float = EBN0_DB,
        *,
        threads: int = 1,
        as_int8: bool = False,
        target: str | None = None,
        may_fail: bool = False,
    ) -> Callable[[], float]:
        """Returns a function that times a direct call of the decoder, without a flowgraph.

        With `may_fail`, frame errors are allowed, but must equal those that a simulation counts.
        """
        usual = _core.simd_target()
        _core.select_simd_target(target or usual)
        decoder = Decoder(code, algorithm, threads=threads)
        _core.select_simd_target(usual)
        inner = slice(_ENDS, -_ENDS) if is_continuous(decoder.code) else slice(None)

        def measure() -> float:
            frames = self._next_frames(decoder.code, 1 / 4 if algorithm == "tpd" else 1)
            sent, soft = self._source(decoder.code, ebn0_db).frames(*frames)
            soft, bits = _to_bytes(soft) if as_int8 else soft, np.full_like(sent, 2)
            seconds = _seconds(lambda: decoder._decoder.decode(soft, bits, None))
            if may_fail:
                source = self._source(decoder.code, ebn0_db)
                counted = _core.simulate(decoder._decoder, source, *frames)[:, 0]
                checks.same((bits != sent).sum(axis=1), counted, "that of a simulation")
            else:
                checks.decoded(bits[inner], sent[inner])
            return bits.size / seconds

        return measure

    def _peer(self) -> Case:
        return Case(PEER, None, lambda: flowgraphs.cc_decoder(self._size // 12))

    def _tpc_peer(self, arguments: tuple[Any, ...], ebn0_db: float) -> Callable[[], float]:
        code = ProductCode.from_gr_fec(*arguments)
        count = max(1, max(self._size // 10_000, 3000) // code.n)
        source = self._source(code, ebn0_db)
        return lambda: flowgraphs.tpc_decoder(arguments, *source.frames(0, count))

    def _in_flowgraph(self, algorithm: str) -> float:
        sent, soft = self._frames()
        return flowgraphs.decoding(soft, 8, sent, _coding.product_decoder(self._code, algorithm))

    def _stream_in_flowgraph(self) -> float:
        """Times a repeated stream. The decoder has to recover where each repetition starts."""
        code = as_code(OFEC)
        sent, soft = self._source(code, OFEC_THRESHOLD_DB).frames(*self._next_frames(code))
        seconds, bits = flowgraphs.timed(soft, 8, sent.size, _coding.product_decoder(code, AUTO))
        checks.decoded(bits.reshape(sent.shape)[_ENDS:-_ENDS], sent[_ENDS:-_ENDS])
        return sent.size / seconds

    def _with_sync_tags(self) -> float:
        """Each frame has a tag, and the 32 values of a sync word follow it."""
        sent, soft = self._frames()
        bursts = np.hstack([soft, soft[::-1, :32]])
        block = _coding.product_decoder(self._code, frame_tag="packet_len")
        return flowgraphs.decoding(bursts, 8, sent, block, packet_length=bursts.shape[1])

    def _in_bytes(self) -> float:
        sent, soft = self._frames()
        block = _coding.product_decoder(self._code, int8_input=True, packed_output=True)
        return flowgraphs.decoding(_to_bytes(soft), 8, sent, block, packed=True)

    def _simulation(self) -> float:
        decoder, source = Decoder(self._code), self._source(self._code, EBN0_DB)
        first, count = self._next_frames(self._code)
        started = time.perf_counter()
        errors, iterations, _ = _core.simulate(decoder._decoder, source, first, count).T
        seconds = time.perf_counter() - started
        checks.require(iterations.all(), "its frames had no errors to correct")
        checks.few_frame_errors(np.count_nonzero(errors), count)
        return count * self._code.k / seconds

    def _cached(self, *, decode: bool) -> float:
        sent, soft = self._frames()
        seconds, bits = _core.time_in_cache(Decoder(self._code)._decoder, soft, decode)
        if decode:
            checks.decoded(bits, sent)
        else:
            checks.same(bits, soft[:, : self._code.k] > 0, "the signs of its input")
        return sent.size / seconds

    def _encoding(self) -> float:
        sent, _ = self._frames()
        seconds, frames = _core.time_encoder(self._code._code, sent)
        result = Decoder(self._code, "ibdd").decode(2 * frames.view(np.int8) - 1)
        checks.require(
            result.ok.all() and not result.corrected.any(), "it did not output codewords"
        )
        checks.same(result.bits, sent, "the codewords of its information bits")
        return sent.size / seconds

    def _llrs(self) -> float:
        sent, symbols = self._frames()
        seconds, llrs = _core.time_bpsk_llrs(symbols)
        checks.same(llrs, 2 * symbols, "2y/σ²")
        return sent.size / seconds


def chosen(cases: list[Case], texts: list[str]) -> list[Case]:
    """Returns the cases whose names contain any of the texts, together with their peers."""
    names = set()
    for text in texts:
        matches = {case.name for case in cases if text.lower() in case.name.lower()}
        if not matches:
            known = "; ".join(case.name for case in cases)
            raise ValueError(f"--case {text!r} matches the name of no case. The cases are: {known}")
        names |= matches
    for case in reversed(cases):
        if case.name in names and case.against:
            names.add(case.against)
    return [case for case in cases if case.name in names]


def _to_bytes(llrs: Any) -> Any:
    """Quantises LLRs to bytes, as the LLR blocks do."""
    return np.rint(8 * llrs).clip(-127, 127).astype(np.int8)


def _seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started
