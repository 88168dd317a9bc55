using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [(name = "main", worker = (
    compatibilityDate = "2026-01-01",
    modules = [
      (name = "peers/worker.js", esModule = embed "worker.js"),
      (name = "project/summarise.js", esModule = embed "../project/summarise.js"),
    ],
  ))],
  sockets = [(name = "http", http = (), service = "main")],
);
