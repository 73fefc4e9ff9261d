// The header's period: the whole campaign, a month, or dates asked for in a dialog.
const ws = window.windsieve;

const show = (span) => ws.go(ws.address({ span, from: null, to: null }, ws.here()));

function askDates() {
  const dialog = document.createElement("dialog");
  dialog.innerHTML = `<form method="dialog">
    <p><label>From (UTC) <input type="date" name="start"></label></p>
    <p><label>Until (not included) <input type="date" name="until"></label></p>
    <button class="button" value="show">Show</button>
    <button class="button" value="" formnovalidate>Cancel</button></form>`;
  const { start, until } = dialog.querySelector("form").elements;
  dialog.addEventListener("input", () => {
    const backwards = start.value && until.value && until.value <= start.value;
    until.setCustomValidity(backwards ? "The period must end after it starts." : "");
  });
  dialog.addEventListener("close", () => {
    dialog.remove();
    if (!dialog.returnValue) ws.go();
    else show((start.value || until.value) && `${start.value}..${until.value}`);
  });
  document.body.append(dialog);
  dialog.showModal();
}

ws.choosePeriod = (value) => (value === "dates" ? askDates() : show(value === "whole" ? null : value));
