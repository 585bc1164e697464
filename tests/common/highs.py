"""The optimum by HiGHS, an independent solver."""

import numpy as np
from scipy import optimize, sparse


def highs_optimum(fixed, service, stay_open=(), stay_closed=(), counts=(0, np.inf)):
    """It is None if there is no solution."""
    sites, customers = np.shape(service)
    pairs = sites * customers
    serve_once = sparse.hstack([sparse.csr_matrix((customers, sites)),
                                *[sparse.eye(customers)] * sites])
    only_if_open = sparse.hstack([-sparse.kron(sparse.eye(sites), np.ones((customers, 1))),
                                  sparse.eye(pairs)])
    usable = np.isfinite(service).ravel()
    least, most = np.zeros(sites + pairs), np.append(np.ones(sites), usable)
    least[list(stay_open)], most[list(stay_closed)] = 1, 0
    return optimize.milp(
        np.append(fixed, np.where(usable, np.ravel(service), 0)),
        integrality=[1] * sites + [0] * pairs,
        bounds=optimize.Bounds(least, most), options={"mip_rel_gap": 0},
        constraints=[(serve_once, 1, 1), (only_if_open, -np.inf, 0),
                     (sparse.csr_matrix([1] * sites + [0] * pairs), *counts)],
    ).fun
