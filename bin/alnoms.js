#!/usr/bin/env node
import { main } from "../dist/src/cli/main.js";
await main("0.1.0");
