"""Compilers that leave the steps of a kernel as they are until it links them in, and then optimise the whole once.

numba would optimise each step and turn it into machine code, with all that it calls, and again for each of its callers.
Only the kernel's own copy is ever run. This rests on private methods of numba's, so with a version that we
haven't tried, its own slower way is used.
"""

from typing import Any

import numba
from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder

_IS_AS_KNOWN = (0, 62) <= numba.version_info.short <= (0, 68)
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


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Without numba's first round, which only prunes reference counts."""
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _StepLibrary(_KernelLibrary):
    def __init__(self, codegen: Any, inlining: str) -> None:
        super().__init__(codegen, "step")
        self._inlining = inlining
        self._shared_module: Any = None

    @property
    def codegen(self) -> Any:
        return _NoMachineCode(self._codegen)

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration and "alwaysinline" not in function.attributes:
                function.attributes.add(self._inlining)
        super().add_ir_module(module)

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """With all that it calls, each step once."""
        if self._shared_module is None:
            steps, whole = [self], self._final_module.clone()
            for step in steps:
                steps += [each for each in dict.fromkeys(step._linking_libraries) if each not in steps]
            for step in steps[1:]:
                is_ours = isinstance(step, _StepLibrary)
                whole.link_in(step._final_module if is_ours else step._get_module_for_linking(), preserve=True)
            for function in whole.functions:
                if not function.is_declaration and function.linkage == Linkage.external:
                    function.linkage = Linkage.linkonce_odr
            self._shared_module = whole
        return self._shared_module


class _KernelCompiler(Compiler):  # type: ignore[misc]
    def __init__(self, typing: Any, target: Any, library: Any, *others: Any) -> None:
        if library is None:
            library = _KernelLibrary(target.codegen(), "kernel")
            library.enable_object_caching()
        super().__init__(typing, target, library, *others)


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


def kernel_options() -> dict[str, Any]:
    return {"pipeline_class": _KernelCompiler} if _IS_AS_KNOWN else {}


def step_options(*, is_inlined: bool) -> dict[str, Any]:
    """numba compiles a callee again for each set of flags among its callers, so ours all have the same."""
    if not _IS_AS_KNOWN:
        return {"forceinline": is_inlined}
    return {"pipeline_class": _InlinedStepCompiler if is_inlined else _StepCompiler}
