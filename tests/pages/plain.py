"""Reading a page with no browser, which costs a tenth as much where only its words matter."""

from lxml import html


def fetched(system, path):
    return html.fromstring(system.api.get(path).text)


def words(page, element_id):
    return " ".join(page.get_element_by_id(element_id).text_content().split())
