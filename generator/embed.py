"""Joins the viewer's files into one page, and writes that as C: embed.py FOLDER OUTPUT."""

import base64
import json
import sys
from pathlib import Path


def data_url(path: Path) -> str:
    content = base64.b64encode(path.read_bytes()).decode()
    return f"data:text/javascript;charset=utf-8;base64,{content}"


def import_map(folder: Path) -> str:
    """Lets the modules stay as they are written, with no bundler and no second file."""
    modules = sorted(folder.glob("*.js"))
    return json.dumps({"imports": {f"#viewer/{path.stem}": data_url(path) for path in modules}})


def c_bytes(name: str, text: str) -> str:
    data = text.encode()
    rows = (",".join(map(str, data[at:at + 40])) for at in range(0, len(data), 40))
    return (f"static const unsigned char {name}_bytes[] = {{\n" + ",\n".join(rows) + "};\n"
            f"const Bytes {name} = {{(const char *){name}_bytes, sizeof {name}_bytes}};\n")


def main(folder: Path, output: Path) -> None:
    before, after = (folder / "page.html").read_text("utf-8").split("@DATA@")
    before = before.replace("/* @STYLE@ */", (folder / "style.css").read_text("utf-8"))
    output.write_text('#include "cli/page/page.h"\n'
                      + c_bytes("page_before_data", before.replace("@IMPORTS@", import_map(folder)))
                      + c_bytes("page_after_data", after))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
