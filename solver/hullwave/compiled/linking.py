"""A compiler for functions that only other compiled code calls.

numba would optimise each one and make machine code of it, and then do both again inside every caller. Here its
code is only handed on, and the kernel at the top is optimised once, as a whole.
"""

from typing import Any

from llvmlite import binding, ir
from numba.core import codegen, compiler

_NEEDLESS = "nopython_rewrites", "inline_closure_likes", "inline_overloads", "inline_inlinables"


class _HandedOn(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()
        self._finalize_dynamic_globals()
        # numba writes the address of each function's environment into a variable, so those alone are loaded.
        variables = self._codegen._create_empty_module(self.name)
        for variable in self._final_module.global_variables:
            if "NumbaEnv" in variable.name:
                kept = ir.GlobalVariable(variables, ir.IntType(8).as_pointer(), variable.name)
                kept.linkage, kept.initializer = "common", kept.value_type(None)
        self._codegen._add_module(binding.parse_assembly(str(variables)))
        self._finalize_specific()


class InnerCompiler(compiler.Compiler):
    """For numba's option `pipeline_class`."""

    def compile_extra(self, function: Any) -> Any:
        """Compile into a library that is only ever linked into others."""
        self.state.library = _HandedOn(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class LeanCompiler(InnerCompiler):
    """For the solver's own inner functions, which have no closures and no expressions of whole arrays."""

    def define_pipelines(self) -> list[Any]:
        """Without the passes that look for those."""
        pipelines = super().define_pipelines()
        for each in pipelines:
            each.passes = [entry for entry in each.passes if entry[0].name() not in _NEEDLESS]
        return pipelines
