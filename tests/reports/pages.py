"""Write a page, and read it back as its reader would."""

import html
import re
from datetime import date
from html.parser import HTMLParser

from cauce.reports.page import write_report
from cauce.warehouse import Warehouse

DECEMBER, JANUARY, FEBRUARY = date(2018, 12, 31), date(2019, 1, 31), date(2019, 2, 28)


class Page(HTMLParser):
    """`text` is what is shown, and `rows` each table row's cells, both also by the `id` that holds them."""

    def __init__(self, path):
        super().__init__()
        self.path, self.source = path, path.read_text("utf-8")
        self.tags, self.ids, self.links = set(), [], []
        self.feed(self.source)
        self.text = plain(self.source.partition("<body")[2])

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.ids += [value for name, value in attributes if name == "id"]
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def section(self, title):
        """The source of the section with that heading."""
        (found,) = (one for one in self.source.split("<section") if f"<h2>{html.escape(title)}</h2>" in one)
        return found

    def under(self, heading, section=None):
        """The rows of the first table after a heading, each as its non-empty cells."""
        source = self.section(section) if section else self.source
        table = re.split(rf"<h[34]>{re.escape(heading)}", source, maxsplit=1)[1].partition("</table>")[0]
        rows = (re.split(r"<t[dh]\b[^>]*>", row)[1:] for row in re.split(r"<tr\b", table)[1:])
        return [[text for cell in row if (text := plain(cell))] for row in rows]


def plain(source):
    source = re.sub(r"</?(i|b|q|code|sup)\b[^>]*>", "", source)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", source)).split())


def page(folder, path, month=DECEMBER, language="en", company=None, number=None):
    warehouse = Warehouse(folder.home)
    write_report(warehouse, warehouse.revision(month, number), path, language, company)
    return Page(path)


def number(cell):
    return float(cell.replace(",", "").replace("−", "-").rstrip("†×%"))
