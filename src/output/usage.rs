//! Counts what a site takes up, since hosts set limits on it.

use std::collections::HashMap;

#[derive(Default)]
pub struct Usage {
    pub files: u64,
    pub bytes: u64,
    pub largest_file_bytes: u64,
    pub most_files_in_a_folder: u64,
    files_by_folder: HashMap<String, u64>,
}

impl Usage {
    pub fn add_file(&mut self, path: &str, bytes: u64) {
        self.files += 1;
        self.bytes += bytes;
        self.largest_file_bytes = self.largest_file_bytes.max(bytes);

        let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder);
        let in_folder = if let Some(count) = self.files_by_folder.get_mut(folder) {
            *count += 1;
            *count
        } else {
            // Most pages have a folder to themselves, which is not worth the memory.
            if !path.ends_with("/index.html") {
                self.files_by_folder.insert(folder.to_owned(), 1);
            }
            1
        };
        self.most_files_in_a_folder = self.most_files_in_a_folder.max(in_folder);
    }
}
