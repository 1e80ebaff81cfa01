# Teaches gdb about a program built with --debug, which carries this text. It only
# reads memory, so showing a value never runs the program's code.
import json
import struct

import gdb
from gdb.FrameDecorator import FrameDecorator

MAX_ITEMS = 50
MAX_DEPTH = 4
MAX_TEXT = 500
WORD = (1 << 64) - 1


def description() -> gdb.Value:
    return gdb.lookup_global_symbol("tya_description").value()


def view(address: int, field: str) -> gdb.Value:
    """The struct at an address, of the type that a field of the description points to."""
    return gdb.Value(address).cast(description()[field].type).dereference()


def read(address: int, count: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(address, count)) if count else b""


def contents(string: gdb.Value) -> bytes:
    return read(int(string["data"]), min(int(string["length"]), MAX_TEXT))


def string_at(word: int) -> gdb.Value:
    return gdb.Value(word - 12).cast(description()["bytes"].dereference()["storage"].type).dereference()


def text_of(word: int) -> str:
    return contents(string_at(word)).decode("utf-8", "replace")


def entries(word: int):
    table = view(word - 4, "dict")
    for index in range(int(table["first"]), int(table["used"])):
        entry = table["entries"][index]
        if int(entry["key"]):
            yield text_of(int(entry["key"])), int(entry["value"])


def listed(opening: str, items, closing: str, depth: int) -> str:
    shown = []
    for label, word in items:
        if len(shown) == MAX_ITEMS or depth == MAX_DEPTH:
            shown.append("...")
            break
        shown.append(label + show(word, depth + 1))
    return opening + ", ".join(shown) + closing


def show_object(word: int, depth: int) -> str:
    instance = view(word - 4, "instance")
    kind = str(instance["class"]["kind"])
    name = instance["class"]["type"]["name"].string()
    if kind in ("RT_KIND_INT", "RT_KIND_FLOAT"):
        return repr(struct.unpack("q" if kind == "RT_KIND_INT" else "d", read(word + 4, 8))[0])
    if kind == "RT_KIND_DICT":
        return listed("{", ((json.dumps(key, ensure_ascii=False) + ": ", value) for key, value in entries(word)), "}", depth)
    if kind == "RT_KIND_BYTES":
        return repr(contents(view(word - 4, "bytes")["storage"]))
    if kind == "RT_KIND_CLASS":
        return name
    fields = [(key + ": ", int(instance["slots"][slot >> 1])) for key, slot in entries(int(instance["class"]["details"]["fields"]))]
    if fields or str(instance["class"]["type"]["sort"]) != "RT_BUILTIN":
        return listed(name + "(", fields, ")", depth)
    return "<" + name.lower() + ">"


def show(word: int, depth: int = 0) -> str:
    """A value much as `inspect` shows it. runtime/core/value.h has the encoding."""
    if word & 1:
        return str((word - (word >> 63 << 64)) >> 1)
    if word & 2:
        bits = ((word >> 4 | word << 60) - int(description()["float_bias"])) & WORD
        return repr(struct.unpack("d", struct.pack("Q", bits))[0])
    if word & 15 == 12:
        cut = "..." if int(string_at(word)["length"]) > MAX_TEXT else ""
        return json.dumps(text_of(word), ensure_ascii=False) + cut
    if word & 15 == 8:
        array = view(word - 8, "array")
        return listed("[", (("", int(array["items"][index])) for index in range(int(array["length"]))), "]", depth)
    if word & 15 == 4:
        return show_object(word, depth)
    return {0: "nil", 16: "false", 32: "true", 48: "<default>"}.get(word, "<not set>")


class Shown:
    def __init__(self, describe):
        self.describe = describe

    def to_string(self) -> str:
        try:
            charset = gdb.host_charset() if hasattr(gdb, "host_charset") else "ascii"
            return self.describe().encode(charset, "backslashreplace").decode(charset)
        except gdb.error:
            return "<not set>"


def printer(value: gdb.Value):
    declared = value.type.unqualified()
    # `finish` forgets that a result is an rt_value, and would show its bits.
    if declared.name == "unsigned long" and gdb.convenience_variable("tya_finishing"):
        gdb.set_convenience_variable("tya_finishing", None)
        return Shown(lambda: show(int(value)))
    if declared.name == "rt_value":
        return Shown(lambda: show(int(value)))
    if declared.name == "tya_global":
        return Shown(lambda: show(int(value.dereference())))
    if declared.tag == "tya_temporaries":
        return Shown(lambda: "<temporaries>")
    return None


def functions() -> list:
    start, stop = description()["start"], description()["stop"]
    return [start[index] for index in range(int(stop - start))]


class TyaFrame(FrameDecorator):
    def __init__(self, base, name: str):
        super().__init__(base)
        self.name = name

    def function(self) -> str:
        return self.name

    def address(self):
        return None

    def frame_args(self):
        # A function's `self` is its closure.
        return [each for each in super().frame_args() or [] if each.symbol().name != "self" or "." in self.name]


class TyaFramesOnly:
    """Leaves the runtime out of a backtrace; `bt -no-filters` shows it."""

    name, priority, enabled = "tya", 100, True

    def filter(self, frames):
        names = {int(each["code"]): each["name"].string() for each in functions()}
        for frame in frames:
            symbol = frame.inferior_frame().function()
            name = symbol and names.get(int(symbol.value().address))
            if name:
                yield TyaFrame(frame, name)


class Step(gdb.Command):
    """Go to the next Tya line, also into a function of the program that is called.
Usage: step [N]"""

    # Calls pass through the runtime, which gdb's own `step` would step over.
    def __init__(self):
        super().__init__("step", gdb.COMMAND_RUNNING)

    def invoke(self, argument: str, _from_terminal: bool) -> None:
        gdb.execute("frame 0", to_string=True)
        own = [gdb.block_for_pc(int(each["code"])).function.name for each in functions() if not int(each["is_library"])]
        entrances = [gdb.Breakpoint(function=name, internal=True) for name in own]
        for entrance in entrances:
            entrance.silent = True
        try:
            for _ in range(int(argument or 1)):
                hits = sum(entrance.hit_count for entrance in entrances)
                gdb.execute("next")
                if sum(entrance.hit_count for entrance in entrances) > hits:
                    gdb.execute("frame")
        finally:
            for entrance in entrances:
                entrance.delete()


gdb.current_objfile().pretty_printers.append(printer)
gdb.current_objfile().frame_filters["tya"] = TyaFramesOnly()
Step()
gdb.execute("define hook-finish\nset $tya_finishing = 1\nend")
