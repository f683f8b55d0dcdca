"""scikit-learn's Gaussian process."""

from oracle.audit._adapters._workflow import survey_check
from oracle.audit._check import Adapter
from oracle.audit._programs.scikit_learn import PROGRAM

_FITTED = """
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels
    kernel = kernels.{} + kernels.WhiteKernel(0.25)
    process = GaussianProcessRegressor(kernel, alpha=0, optimizer=None).fit(samples, values)
"""
_KERNELS = {
    "RBF": ("RBF(length)", "gaussian({length}*sqrt(2))"),
    "Matern": ("Matern(length, nu=1.25)", "matern(1.25, {length}/sqrt(2.5))"),
}

ADAPTER = Adapter(
    "scikit-learn",
    [
        survey_check(
            f"{name} log_marginal_likelihood",
            _FITTED.format(kernel),
            "process.log_marginal_likelihood()",
            f"oracle.log_likelihood(f'nugget()/4 + {model}', samples, values)",
        )
        for name, (kernel, model) in _KERNELS.items()
    ],
    program=PROGRAM,
)
