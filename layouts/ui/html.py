"""The elements of a region, as plain dicts that `assets/scripts/components/markup.js` draws.

They take the arguments of Dash's own. A screen has hundreds, and building, encoding and mounting that many Dash
components would take longer than solving the queue.
"""

from collections.abc import Callable, Sequence

Component = dict[str, object]
Child = Component | str | None


def element(name: str) -> Callable[..., Component]:
    """An HTML element, or a component that a script registers on `window.rush_hour`."""

    def built(children: Child | Sequence[Child] = None, /, **props: object) -> Component:
        if children is not None:
            props["children"] = children
        return {"type": name, "props": props}

    return built


A, Article, B, Button, Div, Figure, H2, H3, Img = map(
    element, ("A", "Article", "B", "Button", "Div", "Figure", "H2", "H3", "Img")
)
Dd, Dl, Dt, Li, P, Progress, Span, Strong, Ul = map(
    element, ("Dd", "Dl", "Dt", "Li", "P", "Progress", "Span", "Strong", "Ul")
)
Table, Tbody, Td, Th, Thead, Tr = map(element, ("Table", "Tbody", "Td", "Th", "Thead", "Tr"))
Markdown, Plot = map(element, ("Markdown", "Plot"))
