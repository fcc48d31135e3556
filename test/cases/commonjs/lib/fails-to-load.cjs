throw new Error('This module cannot load.');
