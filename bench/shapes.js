// Generated projects whose size can be multiplied, for finding where alnoms itself grows faster than its input.

/** Code with findings and patches, and with names of its own. */
const step = (id) => `    out${id} = []
    for item in items:
        if item + ${id} in known and item not in out${id}:
            out${id}.append(item)
            total += len(out${id})
`;
const definition = (name, ids) =>
  `def ${name}(items: list[int], known: list[int]):\n    total = 0\n${ids.map(step).join("")}    return total\n`;
const longFile = (ids) => ({ "long.py": ids.map((id) => definition(`f${id}`, [id])).join("\n\n") });
const longFunction = (ids) => ({ "long.py": definition("f", ids) });

/** Each module's function calls the next one's in a loop, and the last one scans a list. */
const modules = (ids, importOf) =>
  Object.fromEntries(
    ids.map((id) => {
      const next = (id + 1) % ids.length;
      const test = next === 0 ? "item in known" : `f${next}([item], known)`;
      const code = `def f${id}(items, known: list[int]):\n    return [item for item in items if ${test}]\n`;
      return [`shop/m${id}.py`, `${importOf(next)}\n\n\n${code}`];
    }),
  );

/** `size` is that of the smaller run, and `files` gets the numbers up to the size. */
export const SHAPES = [
  { label: "functions in one file", command: "scan", size: 500, files: longFile },
  { label: "loops in one function", command: "scan", size: 200, files: longFunction },
  {
    label: "additions to one value in one loop",
    command: "scan",
    size: 300,
    files: (ids) => ({
      "long.py": `def f(items: list[bytes]):
    data = b""
    for item in items:
${ids.map((id) => `        data += item + b"${id}"\n`).join("")}    return data
`,
    }),
  },
  {
    label: "methods that `pop(0)` one attribute",
    command: "scan",
    size: 400,
    files: (ids) => ({
      "jobs.py": `class Jobs:
    def __init__(self):
        self._items: list[int] = []

    def put(self, item: int):
        self._items.append(item)
${ids.map((id) => `\n    def take${id}(self):\n        while self._items:\n            print(self._items.pop(0), ${id})\n`).join("")}`,
    }),
  },
  {
    label: "callers of one helper, which scans a global",
    command: "scan",
    size: 400,
    files: (ids) => ({
      "names.py": `SEEN = []


def is_new(name):
    if name in SEEN:
        return False
    SEEN.append(name)
    return True
${ids.map((id) => `\n\ndef f${id}(names):\n    return [name for name in names if is_new(name)]\n`).join("")}`,
    }),
  },
  {
    label: "calls in each of four layers of helpers above a query",
    command: "scan",
    size: 10,
    files: (ids) => ({
      "views.py": `from django.db import models


class Book(models.Model):
    author = models.ForeignKey("Author", models.CASCADE)


def show4(book):
    print(book.author)
${[3, 2, 1].map((layer) => `\n\ndef show${layer}(book):\n${ids.map(() => `    show${layer + 1}(book)\n`).join("")}`).join("")}

def show_all():
    for book in Book.objects.all():
${ids.map(() => "        show1(book)\n").join("")}`,
    }),
  },
  {
    label: "modules in a chain of imports",
    command: "scan",
    size: 200,
    files: (ids) => ({
      "shop/__init__.py": "",
      ...modules(ids, (next) => (next === 0 ? "" : `from .m${next} import f${next}`)),
    }),
  },
  {
    label: "modules in an import cycle, through star imports",
    command: "scan",
    size: 200,
    files: (ids) => ({
      "shop/__init__.py": ids.map((id) => `from .m${id} import *\n`).join(""),
      ...modules(ids, (next) => `from shop import f${next}`),
    }),
  },
  { label: "loops in one function", command: "fix", size: 200, files: longFunction },
  { label: "functions in one file, with two patches each", command: "fix", size: 300, files: longFile },
];

export const filesOf = ({ size, files }, times) => files(Array.from({ length: size * times }, (_, id) => id));
