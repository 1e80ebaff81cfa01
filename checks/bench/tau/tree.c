/* The same rotations, done in place: one malloc for each key. */
#include "checked.h"

typedef enum { RED, BLACK } Color;

typedef struct Tree {
  Color color;
  struct Tree *left;
  int64_t key;
  struct Tree *right;
} Tree;

static inline int is_red(const Tree *tree) { return tree && tree->color == RED; }

/* Makes `middle` the red parent of the other two, with b and c between them. */
static inline Tree *rotated(Tree *low, Tree *b, Tree *middle, Tree *c, Tree *high) {
  low->right = b;
  high->left = c;
  low->color = high->color = BLACK;
  *middle = (Tree){RED, low, middle->key, high};
  return middle;
}

static inline Tree *insert(Tree *tree, int64_t key) {
  if (!tree) {
    tree = allocate(sizeof *tree);
    *tree = (Tree){RED, NULL, key, NULL};
  } else if (key < tree->key) {
    Tree *child = tree->left = insert(tree->left, key);
    if (tree->color == RED || !is_red(child)) return tree;
    if (is_red(child->left)) return rotated(child->left, child->left->right, child, child->right, tree);
    if (is_red(child->right)) return rotated(child, child->right->left, child->right, child->right->right, tree);
  } else if (key > tree->key) {
    Tree *child = tree->right = insert(tree->right, key);
    if (tree->color == RED || !is_red(child)) return tree;
    if (is_red(child->left)) return rotated(tree, child->left->left, child->left, child->left->right, child);
    if (is_red(child->right)) return rotated(tree, child->left, child, child->right->left, child->right);
  }
  return tree;
}

static inline int64_t sum(Tree *tree, int64_t depth) {
  if (!tree) return 0;
  Tree node = *tree;
  free(tree);
  int64_t total = add(sum(node.left, add(depth, 1)), mul(node.key, depth));
  return add(total, sum(node.right, add(depth, 1)));
}

int main(void) {
  int64_t total = 0;
  for (int64_t round = 20; round != 0; round = sub(round, 1)) {
    Tree *tree = NULL;
    for (int64_t seed = round, left = 100000; left != 0; left = sub(left, 1)) {
      seed = mul(seed, 48271) % 2147483647;
      tree = insert(tree, seed);
      tree->color = BLACK;
    }
    total = add(total, sum(tree, 1));
  }
  printf("%lld\n", (long long)total);
}
