// Shows each row only the fields that its kind has. The server decides what counts; this only spares a round trip.
document.addEventListener("change", (event) => {
  if (!event.target.matches('.row select[name$=".kind"]')) return;
  const kind = event.target.value;
  const row = event.target.closest(".row");
  for (const field of row.querySelectorAll("[data-kinds]")) {
    field.hidden = !field.dataset.kinds.split(" ").includes(kind);
  }
  for (const label of row.querySelectorAll("[data-label]")) {
    label.textContent = label.getAttribute(`data-label-${kind}`) ?? label.dataset.label;
  }
});
