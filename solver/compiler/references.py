"""Pass the kernels' named tuples by reference.

numba passes a tuple field by field, which for a network and a plan is some 500 words a call. That
is slow to run, and slower to compile.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)


class Reference(types.Type):  # type: ignore[misc]
    """To a named tuple, which lies on the stack for as long as Python's call lasts."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    def field(self, name: str) -> Any:
        return self.target[self.target.fields.index(name)]


def register(named_tuple: type) -> None:
    @typeof_impl.register(named_tuple)  # type: ignore[untyped-decorator]
    def type_of(value: Any, context: Any) -> Reference:
        fields = [typeof_impl(field, context) for field in value]
        return Reference(types.NamedTuple(fields, named_tuple))


@register_model(Reference)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: Reference) -> None:
        layout = manager.lookup(reference.target).get_value_type()
        super().__init__(manager, reference, layout.as_pointer())

    def from_argument(self, _builder: Any, pointer: Any) -> Any:
        """Only a load that is safe in any case can be moved out of a loop."""
        machine = cpu_target.target_context.target_data
        pointer.attributes.dereferenceable = pointer.type.pointee.get_abi_size(machine)
        pointer.attributes.align = 8
        pointer.add_attribute("noalias")
        return pointer


@unbox(Reference)  # type: ignore[untyped-decorator]
def _unbox(reference: Reference, value: Any, context: Any) -> Any:
    native = context.unbox(reference.target, value)
    pointer = cgutils.alloca_once_value(context.builder, native.value)
    return NativeValue(pointer, native.is_error, native.cleanup)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.field(name) if name in reference.target.fields else None


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _get(_context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    return _load(builder, cgutils.gep_inbounds(builder, pointer, 0, index))


def _load(builder: Any, pointer: Any) -> Any:
    """Word by word, each marked as constant, so that a loop need not read it again."""
    layout = pointer.type.pointee
    if not isinstance(layout, ir.Aggregate):
        word = builder.load(pointer)
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word
    whole = ir.Constant(layout, ir.Undefined)
    for index in range(len(layout.elements)):
        part = _load(builder, cgutils.gep_inbounds(builder, pointer, 0, index))
        whole = builder.insert_value(whole, part, index)
    return whole
