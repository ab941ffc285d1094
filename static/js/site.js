// Conveniences only: every page works without this file.

document.querySelector(".error-summary")?.focus();

const connectionProblem = document.getElementById("connection-problem");
document.addEventListener("htmx:afterRequest", (event) => {
  const aborted = event.detail.xhr.status === 0 && !event.detail.error;
  if (!aborted) connectionProblem.hidden = Boolean(event.detail.successful);
});
document.addEventListener("htmx:sendError", () => {
  connectionProblem.hidden = false;
});
