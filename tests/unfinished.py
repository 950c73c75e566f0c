"""A checkpoint that lacks some solves, made without racing the run."""
import os

import watch


def leave_checkpoint(cqwave, deck, name, settings=None):
    """Of a Galerkin run, which keeps its checkpoint when it cannot write its surface."""
    obstacle = (cqwave.directory / name).with_suffix(".surface.xdmf")
    obstacle.mkdir()
    assert "surface.xdmf" in cqwave.run(deck, settings, output=name, check=False).errors[0]
    obstacle.rmdir()
    checkpoint = watch.checkpoint_of(cqwave.directory / name)
    os.truncate(checkpoint, watch.size(checkpoint) * 3 // 4)
