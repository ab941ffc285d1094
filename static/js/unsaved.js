// No page loses typing: leaving a form that holds something unsaved saves it, or asks first.
//
// A form marked `data-autosaves` is saved by each htmx request that shows no error. A button marked
// `data-saves-on-leaving` is pressed when a link is followed, with the link's address as its value.

(() => {
  const edits = new Map(); // For each form that is unsaved, the number of its latest edit.
  const editInRequest = new WeakMap();
  let editCount = 0;
  let beingSent = null;
  let waitingLink = null;

  // Searches and credentials are not worth a question.
  const isWorthKeeping = (field) =>
    field.form?.getAttribute("method") === "post" &&
    !field.form.elements.login &&
    !field.matches("[type=password], [type=hidden], [autocomplete=one-time-code], button, fieldset");
  const unsavedForms = () => [...edits.keys()].filter((form) => form.isConnected);

  function noteRefusedForm() {
    const fault = document.querySelector("form [aria-invalid=true], form .error-summary");
    const form = fault?.closest("form");
    if (form && [...form.elements].some(isWorthKeeping)) edits.set(form, ++editCount);
  }

  noteRefusedForm();

  document.addEventListener("input", ({ target }) => {
    if (isWorthKeeping(target)) edits.set(target.form, ++editCount);
  }, true);

  document.addEventListener("submit", (event) => {
    if (!event.defaultPrevented) beingSent = event.target;
  });

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='/']:not([download], [target])");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    for (const form of unsavedForms()) {
      const button = form.querySelector("[data-saves-on-leaving]");
      if (button) {
        event.preventDefault();
        button.value = link.getAttribute("href");
        form.requestSubmit(button);
        button.value = "";
      } else if (form.matches("[data-autosaves].htmx-request")) {
        event.preventDefault();
        waitingLink = link.href;
      }
    }
  });

  document.addEventListener("htmx:beforeRequest", ({ detail }) => {
    editInRequest.set(detail.xhr, edits.get(detail.elt.closest("form")));
  });

  document.addEventListener("htmx:beforeOnLoad", ({ detail }) => {
    if (detail.xhr.getResponseHeader("HX-Redirect")) beingSent = detail.elt.closest("form");
  });

  document.addEventListener("htmx:afterRequest", ({ detail }) => {
    const form = detail.elt.closest("form[data-autosaves]");
    if (!form) return;
    if (detail.successful && edits.get(form) === editInRequest.get(detail.xhr)) edits.delete(form);
    noteRefusedForm();
    // By then htmx has started any request that was queued behind this one.
    setTimeout(() => {
      if (!waitingLink || form.matches(".htmx-request")) return;
      const address = waitingLink;
      waitingLink = null;
      location.assign(address);
    });
  });

  // After a clash the form comes back whole, without what was typed while it was on its way.
  document.addEventListener("htmx:beforeSwap", ({ detail: { target: old, shouldSwap, xhr } }) => {
    if (!shouldSwap || !old.matches("form[data-autosaves]") || !xhr.getResponseHeader("HX-Retarget")) return;
    const carryOver = () => {
      for (const typed of [...old.elements].filter(isWorthKeeping)) {
        const field = document.getElementById(typed.id);
        if (field) Object.assign(field, { value: typed.value, checked: typed.checked });
        if (typed.closest("details")?.open) field?.closest("details")?.setAttribute("open", "");
      }
    };
    document.addEventListener("htmx:afterSwap", carryOver, { once: true });
  });

  document.addEventListener("htmx:afterSettle", noteRefusedForm);

  document.addEventListener("typing-carried", () => edits.clear()); // See language.js.

  addEventListener("beforeunload", (event) => {
    if (unsavedForms().some((form) => form !== beingSent)) event.preventDefault();
    beingSent = null;
  });
})();
