"""Every form takes effect once, and a repeat of it gets the first answer.

Django masks the CSRF token anew for each page that it renders. So two requests with the same
address, fields and files come from one form on one showing of a page, and no form needs a field
of its own. The first of them saves a receipt in the very transaction of its effect, and adds its
answer afterwards. A form that saves nothing leaves no receipt, and waits for no writer.
"""
