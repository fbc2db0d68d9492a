import numpy as np
import pytest

from bmpgmdd import ProductCode
from flowgraphs import collect, pdu, post, through
from gnuradio import blocks, bmpgmdd, fec, gr
from helpers import noisy_frames

CODE = ProductCode("128,120x32,26")


@pytest.mark.parametrize(("threading", "count"), [(None, 1), ("ordinary", 3), ("capillary", 2)])
def test_the_extended_blocks(threading, count):
    info, sent, llrs = noisy_frames(CODE, 7, 12)
    encoder = fec.extended_encoder(
        [bmpgmdd.fec_encoder(CODE) for _ in range(count)], threading, "11"
    )
    decoder = fec.extended_decoder(
        [bmpgmdd.fec_decoder(CODE, "bmp-chase") for _ in range(count)], threading
    )
    assert np.array_equal(through(info, encoder)[0], sent.ravel())
    assert np.array_equal(through(llrs, decoder)[0], info.ravel())


@pytest.mark.parametrize("frames", [1, 3])
def test_the_tagged_blocks(frames):
    info, sent, llrs = noisy_frames(CODE, 7, 6)
    encoder = fec.extended_tagged_encoder(bmpgmdd.fec_encoder(CODE), "11", "length")
    decoder = fec.extended_tagged_decoder(bmpgmdd.fec_decoder(CODE, threads=2), lentagname="length")
    assert np.array_equal(
        through(info, blocks.stream_to_tagged_stream(1, 1, frames * CODE.k, "length"), encoder)[0],
        sent.ravel(),
    )
    assert np.array_equal(
        through(llrs, blocks.stream_to_tagged_stream(4, 1, frames * CODE.n, "length"), decoder)[0],
        info.ravel(),
    )


def replies(block, *packets):
    graph, store = gr.top_block(), blocks.message_debug()
    graph.msg_connect(block, "out", store, "store")
    for packet in packets:
        post(block, "in", pdu(packet))
    return collect(graph, store, len(packets))


@pytest.mark.parametrize(
    "name", ["128,120x32,26", "256,239", "241,224", "63,57", "31,21x15,7", "127,113"]
)
def test_the_async_blocks_give_every_bit(name):
    info, sent, llrs = noisy_frames(name, 7, 3)
    mtu = info.size // 8 + 1
    encoded = replies(
        fec.async_encoder(bmpgmdd.fec_encoder(name), False, False, False, mtu),
        info[0],
        info,
    )
    decoded = replies(
        fec.async_decoder(bmpgmdd.fec_decoder(name), False, False, mtu), llrs[0], llrs
    )
    assert np.array_equal(np.concatenate(encoded), sent[[0, 0, 1, 2]].ravel())
    assert np.array_equal(np.concatenate(decoded), info[[0, 0, 1, 2]].ravel())


def test_the_async_blocks_on_packed_bytes():
    info, sent, llrs = noisy_frames(CODE, 7, 2)
    (encoded,) = replies(
        fec.async_encoder(bmpgmdd.fec_encoder(CODE), True, False, False), np.packbits(info)
    )
    (decoded,) = replies(fec.async_decoder(bmpgmdd.fec_decoder(CODE), True, False), llrs)
    assert np.array_equal(encoded, np.packbits(sent))
    assert np.array_equal(decoded, np.packbits(info))


def test_a_packet_of_the_wrong_length_is_logged_and_the_next_goes_through(capfd):
    info, sent, llrs = noisy_frames(CODE, 7, 1)
    short, good = replies(
        fec.async_encoder(bmpgmdd.fec_encoder(CODE), True, False, False),
        b"abc",
        np.packbits(info),
    )
    assert (len(short), good.tolist()) == (0, np.packbits(sent).tolist())
    _, good = replies(
        fec.async_decoder(bmpgmdd.fec_decoder(CODE), False, False), llrs[0, :100], llrs
    )
    assert np.array_equal(good, info[0])
    assert "".join(capfd.readouterr()).count("whole number of frames") == 2


def test_gr_fecs_truncated_sizes_are_right_for_every_length():
    for n in range(20, 1025):
        code = ProductCode(f"{n},{n - 2 * (n - 1).bit_length() - 1}x15,11")
        for frames in (1, 7):
            assert int(frames * code.k * bmpgmdd.fec_encoder(code).rate()) == frames * code.n
        assert int(code.n * bmpgmdd.fec_decoder(code, "ibdd").rate()) == code.k


@pytest.mark.parametrize("threading", ["none", "capillary"])
def test_the_ber_curve_generator(threading):
    esn0_db = np.array([-2.0, 6.0])
    count = 2 if threading == "capillary" else 1
    encoders, decoders = (
        [[make(CODE) for _ in range(count)] for _ in esn0_db]
        for make in (bmpgmdd.fec_encoder, bmpgmdd.fec_decoder)
    )
    graph, generator = (
        gr.top_block(),
        fec.bercurve_generator(encoders, decoders, esn0_db, threading=threading),
    )
    sinks = [blocks.vector_sink_b() for _ in range(4)]
    for port, sink in enumerate(sinks):
        graph.connect((generator, port), blocks.head(1, 4000), sink)
    graph.run()
    noisy, noisy_sent, clean, clean_sent = (sink.data() for sink in sinks)
    assert len(clean) == len(noisy) == 4000
    assert clean == clean_sent
    assert noisy != noisy_sent


@pytest.mark.parametrize(
    "arguments",
    [
        ([3], [43], 26, 6, 9, 3),  # the default in GRC
        ([3], [3], 7, 5, 0, 0),
        ([3], [3], 1, 2, 0, 1),
        ([19], [25], 11, 11, 11, 0),
        ([11], [13], 4, 3, 1, 5),
        ([29], [37], 3, 20, 0, 7),
        ([0x769], [3], 21, 40, 2, 60),
        ([0x537], [0x1D1], 5, 7, 3, 1),
        ([0x187], [67], 100, 57, 50, 0),
        ([0x16F63], [53], 239, 10, 100, 300),
    ],
    ids=str,
)
def test_a_user_of_gr_fecs_tpc_swaps_the_decoder_alone(arguments):
    code = ProductCode.from_gr_fec(*arguments)
    info, sent, llrs = noisy_frames(code, 10, 8)
    theirs = fec.extended_encoder(fec.tpc_encoder.make(*arguments), None, "11")
    ours = fec.extended_decoder(bmpgmdd.fec_decoder(str(code), "tpd"), None)
    assert np.array_equal(through(info, theirs)[0], sent.ravel())
    assert np.array_equal(through(llrs, ours)[0], info.ravel())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([7, 5], [3], 8, 8, 0, 0), "convolutional"),
        (([3], [], 8, 8, 0, 0), "col_polys must hold one"),
        (([21], [3], 8, 8, 0, 0), "neither a parity check nor a BCH code"),
        (([1], [3], 8, 8, 0, 0), "neither"),
        (([3], [43], 26, 11, 0, 0), "at most 10 information bits"),
        (([3], [43], 26, 6, 27, 0), "B must be at most"),
        (([3], [43], 26, 6, 9, 147), "leave none"),
        (([3], [43], 26, 6, -1, 0), "bval"),
    ],
)
def test_tpc_arguments_that_make_no_supported_code_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        ProductCode.from_gr_fec(*arguments)
