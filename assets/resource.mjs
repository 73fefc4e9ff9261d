// The Resource page's own inputs: which devices may fill, and a power curve's file.
const KEY = "filling.devices";
const LARGEST_CURVE = 2e6; // bytes
const { el } = windsieve;

function showDonors() {
  const allowed = (windsieve.state.settings?.[KEY] ?? "").split(",").map((id) => id.trim());
  for (const box of document.querySelectorAll("[data-donors] input")) box.checked = allowed.includes(box.value);
}

windsieve.hydrate("donors", (node, devices) => {
  const onchange = () => windsieve.set({ [KEY]: [...node.querySelectorAll(":checked")].map((box) => box.value).join(",") });
  const choice = ({ id, name }) => el("label", { className: "switch" }, el("input", { type: "checkbox", value: id, onchange }), name);
  node.replaceChildren(...devices.map(choice));
  showDonors();
});
document.addEventListener("windsieve:settings", showDonors);

function sendCurve(file) {
  if (file.size > LARGEST_CURVE) {
    windsieve.toast(`${file.name}: it is too large to be a power curve.`, true);
    return;
  }
  const reader = new FileReader();
  reader.onload = () => windsieve.act("set_power_curve", { name: file.name, content: reader.result.split(",")[1] });
  reader.onerror = () => windsieve.toast(`${file.name}: it cannot be read.`, true);
  reader.readAsDataURL(file);
}

windsieve.hydrate("curve", (node, label) => {
  const chooser = el("input", { type: "file", hidden: true });
  chooser.onchange = () => {
    if (chooser.files.length) sendCurve(chooser.files[0]);
    chooser.value = "";
  };
  node.replaceChildren(el("button", { className: "button", type: "button", onclick: () => chooser.click() }, label), chooser);
});
