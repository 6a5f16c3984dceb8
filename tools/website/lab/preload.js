// Has a lesson's kernel load its libraries while the reader reads. lite.py puts this script into
// the page, after PRELOADING_CODE, which holds the Python for each lesson by its file's stem.
//
// That code is the site's and not the notebook's. So opening a file never runs what it contains,
// and a lesson saved under an earlier release is preloaded too.

const KERNEL_POLL_MILLISECONDS = 200;
const preloadedKernels = new WeakSet();

/** Preload the lesson in the current tab, once for each start of its kernel. */
function preloadCurrentLesson() {
  const session = window.jupyterapp?.shell.currentWidget?.sessionContext?.session;
  const kernel = session?.kernel;
  if (kernel?.status !== "idle" || preloadedKernels.has(kernel)) {
    return;
  }
  // A copy, such as "04_joint_design (0.3.0).ipynb", starts with the lesson's stem.
  const fileName = session.path.split("/").at(-1);
  const stem = Object.keys(PRELOADING_CODE).find((known) => fileName.startsWith(known));
  if (stem) {
    preloadedKernels.add(kernel);
    kernel.statusChanged.connect(forgetIfRestarting);
    // The kernel takes requests in turn, so cells that are run meanwhile wait for this one.
    kernel.requestExecute({ code: PRELOADING_CODE[stem], silent: true, store_history: false });
  }
}

/** A restart keeps the kernel's object, and loses what it had loaded. */
function forgetIfRestarting(kernel, status) {
  if (status === "restarting") {
    preloadedKernels.delete(kernel);
  }
}

setInterval(preloadCurrentLesson, KERNEL_POLL_MILLISECONDS);
