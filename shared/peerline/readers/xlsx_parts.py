"""The XML inside an XLSX file."""

import posixpath
import zipfile
from collections.abc import Iterator

from lxml import etree


def elements(package: zipfile.ZipFile, part: str, tag: str) -> Iterator[etree._Element]:
    with package.open(part) as stream:
        for _, element in etree.iterparse(stream, tag=f"{{*}}{tag}", resolve_entities=False, no_network=True):
            yield element
            element.clear()


def sheet_parts(package: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's path in the package, by its name."""
    links = elements(package, "xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    return {
        sheet.get("name", ""): posixpath.normpath(posixpath.join("/xl", targets[str(link)])).lstrip("/")
        for sheet in elements(package, "xl/workbook.xml", "sheet")
        for key, link in sheet.items()
        if str(key).endswith("}id") and str(link) in targets
    }
