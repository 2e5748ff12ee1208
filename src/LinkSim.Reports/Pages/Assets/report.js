"use strict";

// Filters the AUX log to the exchanges that hold every word. "report.html#search=WORDS" opens it filtered.
const box = document.getElementById("search");
if (box) {
    const entries = Array.from(document.querySelectorAll("#log tbody:not(.cut)"), group => ({
        group,
        text: Array.from(group.querySelectorAll("td"), cell => cell.textContent).join(" ").toLowerCase(),
    }));
    const filter = () => {
        const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
        for (const { group, text } of entries) {
            group.hidden = !words.every(word => text.includes(word));
        }

        const shown = entries.filter(entry => !entry.group.hidden).length;
        document.getElementById("matches").textContent = `${shown} of ${entries.length} entries`;
    };
    box.addEventListener("input", filter);
    box.parentElement.hidden = false;
    box.value = new URLSearchParams(location.hash.slice(1)).get("search") ?? "";
    box.dispatchEvent(new Event("input"));
}
