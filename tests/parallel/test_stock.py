"""Which worker gets which cubes."""

from random import Random

from loenda.counter.split import Piece
from loenda.parallel.stock import Stock


def halves(piece):
    variable = len(piece.cube) + 1
    return [Piece(piece.factor, (*piece.cube, x), piece.share / 2) for x in (variable, -variable)]


def test_a_lane_takes_its_newest_cubes_and_a_thief_the_oldest():
    stock = Stock(1)
    lane, _ = stock.lend()
    pieces = [Piece(0, (v,)) for v in range(1, 5)]
    stock.settle(lane, pieces)
    assert stock.lend() == (lane, pieces[2:])
    thief, stolen = stock.lend()
    assert thief != lane
    assert stolen == pieces[:1]


def test_a_lane_with_cubes_goes_before_one_without():
    stock = Stock(2)
    (first, kept), (second, _) = stock.lend(), stock.lend()
    stock.settle(first, kept)
    stock.settle(second, [])
    assert stock.lend() == (first, kept)


def test_no_cube_is_lost_or_repeated():
    for seed in range(50):
        rng, stock, running, counted = Random(seed), Stock(3), {}, []
        while stock or running:
            while stock and len(running) < 4 and rng.random() < 0.8:
                lane, pieces = stock.lend()
                assert lane not in running
                running[lane] = pieces
            if rng.random() < 0.05:
                stock.recall()
                running.clear()
            if running:
                *rest, piece = running.pop(lane := rng.choice(list(running)))
                if len(piece.cube) < 4:
                    rest += halves(piece)
                else:
                    counted.append(piece)
                stock.settle(lane, rest)
            assert stock.left() == (48 - len(counted)) / 48
        assert len(set(counted)) == len(counted) == 48
