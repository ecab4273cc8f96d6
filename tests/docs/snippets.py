"""Makes one program of the `cpp` blocks of some pages: snippets.py OUT PAGE...

The blocks of a page follow each other in one scope. They state their results with assert.
"""

import re
import sys
from pathlib import Path


def main():
    includes, scopes = {"#include <cassert>"}, []
    for page in sys.argv[2:]:
        lines = "".join(re.findall(r"^```cpp\n(.*?)^```", Path(page).read_text(), re.M | re.S))
        includes.update(re.findall(r"^#include .*", lines, re.M))
        scopes.append("{\n" + re.sub(r"^#include .*", "", lines, flags=re.M) + "}")
    if "assert(" not in "".join(scopes):
        sys.exit("no snippets were found")
    Path(sys.argv[1]).write_text(
        "\n".join(["#undef NDEBUG", *sorted(includes), "int main() {", *scopes, "}\n"]))


if __name__ == "__main__":
    main()
