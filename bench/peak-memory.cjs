// Preloaded with `node -r`: prints the most memory that the process held, with its threads, in kB.

process.on("exit", () => console.error(`peak ${process.resourceUsage().maxRSS}`));
