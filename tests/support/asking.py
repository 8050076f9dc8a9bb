"""A whole question, pasted into the form."""

import course_lib as cl


def filled(page, method, **typed):
    """The form, with a technique chosen and some of its controls typed."""
    form = cl.triangle_form()
    form._source.paste.value = page
    form._source.cumulative.value = True
    form._method.value = method
    for name, text in typed.items():
        form._settings.of(method)[name].value = text
    return form
