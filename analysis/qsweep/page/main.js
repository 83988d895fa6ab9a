for (const explorer of document.querySelectorAll(".explorer")) {
  (explorer.id === "frontier" ? exploreFrontiers : exploreSurfaces)(explorer);
}
