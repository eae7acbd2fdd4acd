"use client";

import { useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { Failure } from "./failure";
import { fileProblem } from "./files";

/** The state of an upload: the chosen file, any problem with it, and the upload's progress. */
export function useUpload() {
  const queries = useQueryClient();
  const [file, setFile] = useState<File | null>(null);
  const [percent, setPercent] = useState<number | null>(null);
  const error = file && fileProblem(file);

  async function send<Result>(
    upload: (chosen: File, onProgress: (percent: number) => void) => Promise<Result>,
  ): Promise<Result> {
    if (!file || error) throw new Failure(file ? "Choose another file." : "Choose a file.");
    setPercent(0);
    try {
      return await upload(file, setPercent);
    } finally {
      setPercent(null);
      void queries.invalidateQueries();
    }
  }
  return { picker: { file, error, onPick: setFile }, percent, send };
}
