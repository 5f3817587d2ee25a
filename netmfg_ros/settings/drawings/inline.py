"""Tell what the value of `shape` or `walls` is, and refuse a drawing that YAML has changed."""

import re
from pathlib import Path

from netmfg_ros.settings.document import BLOCK_ADVICE, Entry, Source
from netmfg_ros.settings.drawings.raster import log
from netmfg_ros.settings.shipped_files import shipped_file
from netmfg_ros.settings.values import absolute, is_nothing

_ONE_LINE = re.compile(r"[-+#.0-9e /]*")
_FILE_NAME = re.compile(r"(?=.*[^\W_][\W_]{0,9}\.).*\.[A-Za-z]{2}[A-Za-z0-9]{1,2}")
_ROW_AS_COMMENT = re.compile(r"#(?! +[-0-9])(?:[#.xXoO_ /*@0-9]|[^\x00-\x7f\w])*")
_COMMENTS = re.compile(r"(?:[ \t]*(?:#[^\r\n]*)?(?:\r\n|\r|\n|\Z))*")


def shipped_drawings() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped_file("drawings").glob("*.*"))}


def written_text(entry: Entry) -> str:
    """Return a text value with the spaces that its first row may begin with."""
    return entry.source.value if entry.source else str(entry.value)


def is_block(entry: Entry) -> bool:
    return "\n" in written_text(entry) or bool(entry.source and entry.source.style == "|")


def is_one_line(entry: Entry) -> bool:
    """Say whether a drawing has a / between its rows, or is one row that is not in a block."""
    text = str(entry.value).strip()
    return bool(_ONE_LINE.fullmatch(text)) and ("/" in text or not is_block(entry))


def names_file(entry: Entry) -> bool:
    if not isinstance(entry.value, str) or "\n" in (name := entry.value.strip()):
        return False
    if _ONE_LINE.fullmatch(name):
        return False
    if not is_block(entry) or name.lower() in shipped_drawings():
        return True
    return len(name) < 255 and bool(
        _FILE_NAME.fullmatch(name) or Path(absolute(name, entry)).is_file()
    )


def lists_cells(entry: Entry) -> bool:
    """Tell a list of cells from a drawing, or the name of one."""
    if not isinstance(entry.value, str):
        return True
    if is_block(entry):
        return _are_cell_numbers(entry.value)
    name = entry.value.strip()
    drawn = re.search(r"[#/\\]|\.\.|^[^\[]*[A-Za-z]{3}", name) or re.fullmatch(r"\.[.0-9]*", name)
    return bool(re.match(r"[-+0-9\[,]", name)) and not drawn


def _are_cell_numbers(text: str) -> bool:
    """Cells are listed once each, or nearly so. A table of walls repeats a few weights."""
    if not re.fullmatch(r"[0-9\s,\[\]]*", text) or not re.search("[2-9]", text):
        return False
    words = re.findall("[0-9]+", text)
    plain = all(len(word) <= 5 and word == str(int(word)) for word in words)
    sparse = re.search(r"^ *,|, *,", text, re.MULTILINE)
    return plain and not sparse and words.count("0") < 2 and 4 * len(set(words)) > 3 * len(words)


def check_cell_list(entry: Entry) -> None:
    """Refuse rows of a drawing that would pass for cell numbers."""
    items = [item.value for item in entry.items()]
    if isinstance(entry.value, str):
        items = list(re.findall(r"[^\s,\[\]]+", entry.value))
    words = [item for item in items if isinstance(item, str)]
    if len(words) < len(items) or any(not word or re.search(r"#|^\.| ", word) for word in words):
        raise entry.error(f"a list of walls holds only cell numbers. {BLOCK_ADVICE}")
    binary = all(re.fullmatch(r"[01]+", word) for word in words)
    if binary and (len(set(words)) < len(words) or any(re.match("0.", word) for word in words)):
        raise entry.error(f"walls seems to be a drawing in 0 and 1, and not cells. {BLOCK_ADVICE}")
    if is_block(entry):
        log.info("%s: this block is taken for a list of cells", entry.place)


def check_intact(key: str, entry: Entry) -> None:
    """Refuse a drawing of which YAML has joined the rows, or dropped some as comments."""
    if not (source := entry.source) or not isinstance(entry.value, str):
        return
    lines = source.text[source.start : source.end].splitlines()[source.style in ("|", ">") :]
    cells = key == "walls" and lists_cells(entry)
    if not entry.value and (source.style in ("|", ">") or source.tagged):
        raise entry.error(f"{key} has no rows. {BLOCK_ADVICE}")
    if source.style != "|" and sum(bool(line.strip()) for line in lines) > 1:
        # Programs that write YAML wrap long values, and keep a text's own line ends.
        kept = source.style in ("'", '"') and "\n" in entry.value
        listed = cells and (_are_cell_numbers(entry.value) or "[" in entry.value)
        if not (kept or listed or "/" in entry.value or _FILE_NAME.fullmatch(entry.value)):
            raise entry.error(f"YAML joins the rows of {key} into one. {BLOCK_ADVICE}")
    named = re.search(r"[^\W\d_xXoO]", entry.value) and not is_block(entry)
    if (is_nothing(entry) or not (cells or named)) and (row := _row_in_comments(source)):
        raise entry.error(f"YAML drops the row '{row:.40}' of {key} as a comment. {BLOCK_ADVICE}")


def _row_in_comments(source: Source) -> str:
    text, block = source.text, source.style in ("|", ">")
    before = text[source.key_end : source.start].splitlines()
    header = text[source.start : source.end].splitlines()[:1] if block else []
    after = found[0].splitlines() if (found := _COMMENTS.match(text, source.end)) else []
    if not block and after:
        header += after[:1] if source.style is None else []
        after = after[1:]
    for line in (*before, *header):
        if "#" in line and _ROW_AS_COMMENT.fullmatch(row := line[line.index("#") :].rstrip()):
            return row
    width = len(source.value.rstrip().rpartition("\n")[2]) if block else -1
    adjacent = not text[: source.end].endswith(("\n\n", "\n\r\n"))
    for line in after:
        adjacent &= bool(row := line.strip())
        # Comments beside the key may be a rule between sections, or a row that is switched off.
        alike = adjacent and (len(row) == width or ("." in row and " " not in row))
        if _ROW_AS_COMMENT.fullmatch(row) and (line.index("#") > source.key_column or alike):
            return row
    return ""
