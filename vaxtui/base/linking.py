"""Compilers for the steps of a kernel, which leave them as they are until the kernel links them in.

numba would optimise each step and turn it into machine code, with all that it calls, and again for each of its callers.
Only the kernel's own copy is ever run. This rests on private methods of numba's; without them, its own way is used.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder

# They look for closures, expressions of whole arrays and overloads to paste in, none of which a step has.
IDLE_PASSES = ("InlineClosureLikes", "NopythonRewrites", "InlineOverloads")


class _NoMachineCode:
    """numba's code generator, for a step whose variables are nowhere in memory yet."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        """A step uses no Python objects."""


class _StepLibrary(JITCodeLibrary):  # type: ignore[misc]
    def __init__(self, codegen: Any, inlining: str) -> None:
        super().__init__(codegen, "step")
        self._inlining = inlining

    @property
    def codegen(self) -> Any:
        return _NoMachineCode(self._codegen)

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration and "alwaysinline" not in function.attributes:
                function.attributes.add(self._inlining)
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """The kernel does."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _StepCompiler(Compiler):  # type: ignore[misc]
    # LLVM would put all steps into one function, which is slower to compile and no faster to run.
    inlining = "noinline"

    def __init__(self, typing: Any, target: Any, library: Any, *others: Any) -> None:
        super().__init__(typing, target, library or _StepLibrary(target.codegen(), self.inlining), *others)

    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [each for each in pipeline.passes if each[0].__name__ not in IDLE_PASSES]
        return [pipeline]


class _InlinedStepCompiler(_StepCompiler):
    inlining = "alwaysinline"


def step_options(*, is_inlined: bool) -> dict[str, Any]:
    """For numba. It compiles a callee again for each set of flags among its callers, so ours all have the same."""
    if all(hasattr(JITCodeLibrary, f"_{name}") for name in _OVERRIDDEN):
        return {"pipeline_class": _InlinedStepCompiler if is_inlined else _StepCompiler}
    return {"forceinline": is_inlined}


_OVERRIDDEN = ("optimize_functions", "optimize_final_module", "finalize_final_module")
