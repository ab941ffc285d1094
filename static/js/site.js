// Conveniences only: every page works without this file.

document.querySelector(".error-summary")?.focus();

// A screen reader announces an alert when its words change, so they go in only when they apply.
function showConnectionProblem(shown) {
  const notice = document.getElementById("connection-problem");
  notice.hidden = !shown;
  notice.textContent = shown ? notice.dataset.message : "";
}

document.addEventListener("htmx:afterRequest", (event) => {
  const aborted = event.detail.xhr.status === 0 && !event.detail.error;
  if (!aborted) showConnectionProblem(!event.detail.successful);
});
document.addEventListener("htmx:sendError", () => showConnectionProblem(true));
