"""Using a page with no mouse."""


def tab_to(page, target):
    """Presses Tab until the focus is on the target, which fails if it cannot be reached."""
    element = target.element_handle()
    for _ in range(120):
        if element.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab does not reach {target}")


def type_into(page, target, text):
    """In a list, typing chooses the option that starts so."""
    tab_to(page, target)
    page.keyboard.type(text)


def press(page, target):
    tab_to(page, target)
    page.keyboard.press("Enter")
