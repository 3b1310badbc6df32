"""Our ways round numba's slow compilation are in force with the installed version."""

import numpy as np
import pytest
from numba import typeof

from islands import Problem
from solver.search import linking
from solver.search.compiled import IS_INTERPRETED, routine
from solver.search.network import build_network
from solver.search.references import Reference


@pytest.mark.skipif(IS_INTERPRETED, reason="nothing is compiled")
def test_a_routine_gets_a_reference_and_no_machine_code_of_its_own():
    network = typeof(build_network(Problem(distance=np.ones((3, 3)))))
    spacing = routine(lambda network: network.spacing)
    spacing.compile((network,))
    assert isinstance(network, Reference)
    assert isinstance(spacing.overloads[(network,)].library, linking._Routine)
