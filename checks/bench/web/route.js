// The server of route/app.tova, by hand.
const server = Bun.serve({
  hostname: process.env.HOST,
  port: 0,
  fetch(request) {
    const id = Number(new URL(request.url).pathname.match(/^\/users\/(\d+)$/)?.[1]);
    if (request.method !== "GET" || Number.isNaN(id)) return Response.json({ error: "Not Found" }, { status: 404 });
    return Response.json({ id, name: `User ${id}`, tags: ["a", "b"], active: true });
  },
});
console.log(`running on http://localhost:${server.port}/`);
