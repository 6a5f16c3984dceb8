"""What a reader does and sees in JupyterLite."""

import nbformat

NOTEBOOK = "jupyterapp.shell.currentWidget"
PATIENCE_MS = 600_000
# JupyterLite shows a red cross, and leaves the cells waiting for ever.
NO_PYTHON = (
    f"{NOTEBOOK}.sessionContext.kernelDisplayStatus === 'unknown'"
    " && !!document.querySelector('.jp-KernelStatus-error')"
)
SLOW_MODULES = ("matplotlib.font_manager", "scipy.optimize", "sympy")


def wait_for_notebook(page):
    """Wait until the notebook shows and has been given a kernel, which may still be starting."""
    page.wait_for_function(f"window.{NOTEBOOK.replace('.', '?.')}?.sessionContext?.session?.kernel")


def wait_for_preloading(page):
    """Wait until the kernel has been idle for two seconds, in which preloading would begin."""
    page.evaluate("window.busyAt = Date.now()")
    page.wait_for_function(
        f"""() => {{
            if ({NOTEBOOK}.sessionContext.session?.kernel?.status !== 'idle') busyAt = Date.now();
            return Date.now() - busyAt > 2000 || {NO_PYTHON};
        }}""",
        timeout=PATIENCE_MS,
    )
    assert not page.evaluate(NO_PYTHON), "Python did not start"


def slow_modules_loaded(page):
    """Ask the kernel, after its preloading and without a cell."""
    wait_for_preloading(page)
    answer = page.evaluate(
        f"""async code => {{
            let text = '';
            const request = {NOTEBOOK}.sessionContext.session.kernel.requestExecute({{code}});
            request.onIOPub = message => text += message.content.text ?? '';
            await request.done;
            return text;
        }}""",
        f"import sys; print(*sys.modules.keys() & {SLOW_MODULES})",
    )
    return set(answer.split())


def begin(page, name):
    page.evaluate(
        "name => { window.done = false; "
        "jupyterapp.commands.execute(name).finally(() => window.done = true) }",
        name,
    )


def command(page, name):
    begin(page, name)
    page.wait_for_function("window.done", timeout=PATIENCE_MS, polling=100)


def contents(page):
    return nbformat.from_dict(page.evaluate(f"{NOTEBOOK}.model.toJSON()"))


def errors(notebook):
    outputs = (x for cell in notebook.cells for x in cell.get("outputs", []))
    return [f"{x.ename}: {x.evalue}" for x in outputs if x.output_type == "error"]


def wait_during_run(page, condition="false"):
    """Wait until the JavaScript `condition` holds or the run ends. An error fails the test."""
    over = f"window.done || {NO_PYTHON} || {condition}"
    page.wait_for_function(over, timeout=PATIENCE_MS, polling=50)
    assert not page.evaluate(NO_PYTHON), "Python did not start"
    if page.evaluate("window.done"):
        failures = errors(contents(page))
        assert not failures, failures


def wait_for_first_figure(page):
    wait_during_run(page, "document.querySelector('.jp-OutputArea img')")


def begin_run(page):
    command(page, "notebook:clear-all-cell-outputs")
    begin(page, "notebook:run-all-cells")


def run_all(page):
    begin_run(page)
    wait_during_run(page)
    notebook = contents(page)
    assert all(x.execution_count for x in notebook.cells if x.cell_type == "code")
    return notebook


def open_file(page, path):
    """Open a file in a further tab of JupyterLab."""
    page.evaluate("path => jupyterapp.commands.execute('docmanager:open', {path}) && 0", path)
    page.wait_for_function(f"path => {NOTEBOOK}?.context?.path === path", arg=path)
    wait_for_notebook(page)


def save(page, path, notebook):
    page.evaluate(
        "given => jupyterapp.serviceManager.contents.save(...given)",
        [path, {"type": "notebook", "format": "json", "content": notebook}],
    )


def open_tabs(page):
    return page.evaluate("[...jupyterapp.shell.widgets('main')].map(tab => tab.title.label)")


def insert_first(page, kind, source):
    """Put a new cell at the top of the notebook, and select it."""
    page.evaluate(
        f"""([cell_type, source]) => {{
            {NOTEBOOK}.model.sharedModel.insertCell(0, {{cell_type, source}});
            {NOTEBOOK}.content.activeCellIndex = 0;
        }}""",
        [kind, source],
    )


def append_to_tagged(page, tag, line):
    """Add a line to the first code cell with this tag."""
    page.evaluate(
        f"""([tag, line]) => {{
            const isIt = x => x.type === 'code' && x.getMetadata('tags')?.includes(tag);
            [...{NOTEBOOK}.model.cells].find(isIt).sharedModel.source += '\\n' + line;
        }}""",
        [tag, line],
    )


def printed(notebook):
    outputs = (x for cell in notebook.cells for x in cell.get("outputs", []))
    return "".join(
        "".join(x.get("text") or x.get("data", {}).get("text/plain", "")) for x in outputs
    )


def shown(notebook, kind):
    return sum(
        kind in x.get("data", {}) for cell in notebook.cells for x in cell.get("outputs", [])
    )
